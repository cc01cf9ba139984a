import {
  GATEWAY_ERRORS,
  presentSubscription,
  subscriptionSchema,
} from '@/lib/api/core/subscription';
import { defineRoute } from '@/lib/api/define-route';
import { undoDowngrade } from '@/lib/services/billing/subscription/resume-subscription';
import { getTerms } from '@/lib/services/organizations/get-organization';

export const DELETE = defineRoute({
  route: 'DELETE /api/v1/billing/subscription/scheduled-change',
  family: 'core',
  summary: 'Undo a scheduled downgrade',
  access: { role: 'billing', liveOnly: true },
  response: subscriptionSchema,
  errors: [...GATEWAY_ERRORS, 'SUBSCRIPTION_CONFLICT'],
  handle: async ({ ctx, caller, organizationId }) =>
    presentSubscription(
      await undoDowngrade(ctx, caller, organizationId),
      await getTerms(ctx, organizationId),
    ),
});
