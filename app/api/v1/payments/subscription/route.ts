import { defineRoute } from '@/lib/api/define-route';
import { presentSubscription, subscriptionSchema } from '@/lib/api/reports/payments';
import { getNextBill } from '@/lib/services/billing/invoices/get-next-bill';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';

export const GET = defineRoute({
  route: 'GET /api/v1/payments/subscription',
  family: 'reports',
  summary: 'Read the subscription, its card and the next invoice',
  access: { role: 'billing' },
  response: subscriptionSchema,
  handle: async ({ ctx, organizationId }) =>
    presentSubscription(
      await getSubscription(ctx, organizationId),
      await getNextBill(ctx, organizationId),
    ),
});
