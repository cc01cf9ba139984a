import {
  GATEWAY_ERRORS,
  presentPlanChange,
  subscribeRequestSchema,
  subscribeResponseSchema,
  toPlanChoice,
} from '@/lib/api/core/subscription';
import { defineRoute } from '@/lib/api/define-route';
import { changePlan } from '@/lib/services/billing/subscription/change-plan';
import { getTerms } from '@/lib/services/organizations/get-organization';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/subscribe',
  family: 'core',
  summary: 'Subscribe, or change plan',
  description:
    'An upgrade applies at once, prorated, and only when paid. A downgrade applies at the end of the period. The current plan clears a cancellation or downgrade. With no card on file the answer has a `checkout_url`.',
  access: { role: 'billing', liveOnly: true },
  body: subscribeRequestSchema,
  response: subscribeResponseSchema,
  errors: [
    ...GATEWAY_ERRORS,
    'INVALID_PLAN',
    'NO_PAYMENT_METHOD',
    'PAYMENT_FAILED',
    'PAYMENT_ACTION_REQUIRED',
    'PREVIEW_OUTDATED',
    'SUBSCRIPTION_CONFLICT',
  ],
  async handle({ ctx, caller, organizationId, body }) {
    const change = await changePlan(ctx, caller, organizationId, {
      ...toPlanChoice(body),
      email: body.email,
      message: body.message,
      expectedAmountCents: body.expected_amount_cents,
    });
    return presentPlanChange(body.plan, change, await getTerms(ctx, organizationId));
  },
});
