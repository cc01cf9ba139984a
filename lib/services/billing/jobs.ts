import { defineSweep, handleJob, type Job } from '@/lib/services/define-job';
import { syncCustomerContact } from './checkout/ensure-customer';
import {
  CLOSE_ORGANIZATION_MONTHS,
  RECONCILE_ORGANIZATION,
  SYNC_CATALOG_TO_STRIPE,
} from './job-types';
import { SYNC_CUSTOMER_CONTACT } from '@/lib/services/accounts/organizations/update-organization';
import { syncCatalogToStripe } from './setup/sync-catalog';
import { closeMonths, closeOrganizationMonths } from './statements/close-months';
import { reconcile } from './sync/reconcile';
import { forgetOldStripeEvents } from './sync/stripe-events';
import { syncOrganization } from './sync/sync-organization';

export const billingJobs: Job[] = [
  defineSweep('reconcile', '*/5 * * * *', reconcile),
  defineSweep('close-months', '*/10 * * * *', closeMonths),
  defineSweep('forget-old-stripe-events', '41 3 * * *', forgetOldStripeEvents),
  handleJob(CLOSE_ORGANIZATION_MONTHS, (ctx, { organizationId }) =>
    closeOrganizationMonths(ctx, organizationId),
  ),
  handleJob(SYNC_CUSTOMER_CONTACT, (ctx, { organizationId }) =>
    syncCustomerContact(ctx, organizationId),
  ),
  handleJob(RECONCILE_ORGANIZATION, async (ctx, { organizationId }) => {
    if (ctx.stripe) await syncOrganization(ctx, organizationId);
  }),
  handleJob(SYNC_CATALOG_TO_STRIPE, async (ctx) => {
    if (ctx.stripe) await syncCatalogToStripe(ctx);
  }),
];
