import { defineSweep, handleJob, type Job } from '@/lib/services/define-job';
import { BILL_INTERIM } from '@/lib/services/metering/ledger/store-books';
import { syncCustomerContact } from './checkout/ensure-customer';
import {
  CLOSE_ORGANIZATION_PERIODS,
  RECONCILE_ORGANIZATION,
  SYNC_CATALOG_TO_STRIPE,
} from './job-types';
import { SYNC_CUSTOMER_CONTACT } from '@/lib/services/accounts/organizations/update-organization';
import { syncCatalogToStripe } from './setup/sync-catalog';
import { closePeriods, closeOrganizationPeriods, billInterim } from './statements/close-periods';
import { reconcile } from './sync/reconcile';
import { forgetOldStripeEvents } from './sync/stripe-events';
import { syncOrganization } from './sync/sync-organization';

export const billingJobs: Job[] = [
  defineSweep('reconcile', '*/5 * * * *', reconcile),
  defineSweep('close-months', '*/10 * * * *', closePeriods),
  defineSweep('forget-old-stripe-events', '41 3 * * *', forgetOldStripeEvents),
  handleJob(CLOSE_ORGANIZATION_PERIODS, (ctx, { organizationId }) =>
    closeOrganizationPeriods(ctx, organizationId),
  ),
  handleJob(BILL_INTERIM, (ctx, { organizationId }) => billInterim(ctx, organizationId)),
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
