import { presentSubscription, subscriptionSchema } from '@/lib/api/core/subscription';
import { defineRoute } from '@/lib/api/define-route';
import { PAYING_ACCESS, SUBSCRIPTION_ERRORS } from '@/lib/api/payments';
import { resumeSubscription } from '@/lib/services/billing/subscription/resume-subscription';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/subscription/resume',
  family: 'core',
  summary: 'Undo a cancellation',
  access: PAYING_ACCESS,
  response: subscriptionSchema,
  errors: SUBSCRIPTION_ERRORS,
  handle: async ({ ctx, caller, organizationId }) =>
    presentSubscription(
      await resumeSubscription(ctx, caller, organizationId),
      await getTerms(ctx, organizationId),
    ),
});
