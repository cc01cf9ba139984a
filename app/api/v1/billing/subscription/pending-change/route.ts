import { presentSubscription, subscriptionSchema } from '@/lib/api/core/subscription';
import { defineRoute } from '@/lib/api/define-route';
import { PAYING_ACCESS, SUBSCRIPTION_ERRORS } from '@/lib/api/payments';
import { dropWaitingUpgrade } from '@/lib/services/billing/subscription/resume-subscription';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';

export const DELETE = defineRoute({
  route: 'DELETE /api/v1/billing/subscription/pending-change',
  family: 'core',
  summary: 'Drop an upgrade that waits for its payment',
  description: 'Its invoice is voided. A cancellation or scheduled downgrade stays.',
  access: PAYING_ACCESS,
  response: subscriptionSchema,
  errors: SUBSCRIPTION_ERRORS,
  handle: async ({ ctx, caller, organizationId }) =>
    presentSubscription(
      await dropWaitingUpgrade(ctx, caller, organizationId),
      await getTerms(ctx, organizationId),
    ),
});
