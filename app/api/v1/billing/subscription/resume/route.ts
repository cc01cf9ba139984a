import {
  GATEWAY_ERRORS,
  presentSubscription,
  subscriptionSchema,
} from '@/lib/api/core/subscription';
import { defineRoute } from '@/lib/api/define-route';
import { resumeSubscription } from '@/lib/services/billing/subscription/resume-subscription';
import { getTerms } from '@/lib/services/organizations/get-organization';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/subscription/resume',
  family: 'core',
  summary: 'Undo a cancellation',
  access: { role: 'billing', liveOnly: true },
  response: subscriptionSchema,
  errors: [...GATEWAY_ERRORS, 'SUBSCRIPTION_CONFLICT'],
  handle: async ({ ctx, caller, organizationId }) =>
    presentSubscription(
      await resumeSubscription(ctx, caller, organizationId),
      await getTerms(ctx, organizationId),
    ),
});
