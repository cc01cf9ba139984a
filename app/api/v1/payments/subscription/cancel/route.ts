import { cancelRequestSchema } from '@/lib/api/core/subscription';
import { defineRoute } from '@/lib/api/define-route';
import { SUBSCRIPTION_ERRORS, PAYING_ACCESS } from '@/lib/api/payments';
import { cancellationSchema, presentCancellation } from '@/lib/api/reports/payments';
import { cancelSubscription } from '@/lib/services/billing/subscription/cancel-subscription';

export const POST = defineRoute({
  route: 'POST /api/v1/payments/subscription/cancel',
  family: 'reports',
  summary: "Cancel at the period's end",
  access: PAYING_ACCESS,
  body: cancelRequestSchema,
  response: cancellationSchema,
  errors: SUBSCRIPTION_ERRORS,
  handle: async ({ ctx, caller, organizationId, body }) =>
    presentCancellation(await cancelSubscription(ctx, caller, organizationId, body)),
});
