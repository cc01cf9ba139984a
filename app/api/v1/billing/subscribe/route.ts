import {
  presentPlanChange,
  subscribeRequestSchema,
  subscribeResponseSchema,
  toPlanChoice,
} from '@/lib/api/core/subscription';
import { defineRoute } from '@/lib/api/define-route';
import { CHANGE_ERRORS, PAYING_ACCESS } from '@/lib/api/payments';
import { changePlan } from '@/lib/services/billing/subscription/change-plan';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/subscribe',
  family: 'core',
  summary: 'Subscribe, or change plan',
  description:
    'An upgrade applies at once, prorated, and only when paid. A downgrade applies at the end of the period. The current plan clears a cancellation or downgrade, unless seats are added. With no card on file the answer has a `checkout_url`.',
  access: PAYING_ACCESS,
  body: subscribeRequestSchema,
  response: subscribeResponseSchema,
  errors: [...CHANGE_ERRORS, 'PREVIEW_OUTDATED', 'LIMIT_REACHED'],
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
