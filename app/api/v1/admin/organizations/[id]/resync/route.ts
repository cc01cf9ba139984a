import {
  answerDetail,
  organizationDetailSchema,
  organizationParamsSchema,
} from '@/lib/api/admin/organizations';
import { defineRoute } from '@/lib/api/define-route';
import { syncOrganization } from '@/lib/services/billing/sync/sync-organization';

export const POST = defineRoute({
  route: 'POST /api/v1/admin/organizations/{id}/resync',
  family: 'admin',
  summary: "Fetch an organization's subscriptions and invoices from Stripe again",
  access: 'admin',
  params: organizationParamsSchema,
  response: organizationDetailSchema,
  errors: ['STRIPE_UNAVAILABLE', 'BILLING_GATEWAY_DISABLED'],
  async handle({ ctx, params: { id } }) {
    await syncOrganization(ctx, id, { full: true });
    return answerDetail(ctx, id);
  },
});
