import { z } from 'zod';
import {
  cancellationSchema,
  changeSchema,
  presentCancellation,
  presentChange,
  presentSubscription,
  subscriptionSchema,
} from '@/lib/api/account/subscription';
import { changeSubscribedPlan } from '@/lib/api/compatibility/payments';
import { defineRoute } from '@/lib/api/define-route';
import { SUBSCRIPTION_ERRORS, CHANGE_ERRORS, PAYING_ACCESS } from '@/lib/api/payments';
import { idSchema } from '@/lib/domain/text';
import { cancelSubscription } from '@/lib/services/billing/subscription/cancel-subscription';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';

export const GET = defineRoute({
  route: 'GET /v1/billing/subscription',
  family: 'account',
  summary: 'Read the subscription',
  access: { role: 'billing' },
  response: subscriptionSchema,
  handle: async ({ ctx, organizationId }) =>
    presentSubscription(await getSubscription(ctx, organizationId)),
});

export const PUT = defineRoute({
  route: 'PUT /v1/billing/subscription',
  family: 'account',
  summary: "Change a subscriber's plan",
  description:
    "A higher plan applies at once, prorated. A lower one applies at the period's end, and until then `plan` stays as it is.",
  access: PAYING_ACCESS,
  body: z.object({ plan: idSchema }),
  response: changeSchema,
  errors: CHANGE_ERRORS,
  handle: async ({ ctx, caller, organizationId, body: { plan: planKey } }) =>
    presentChange(await changeSubscribedPlan(ctx, caller, organizationId, planKey)),
});

export const DELETE = defineRoute({
  route: 'DELETE /v1/billing/subscription',
  family: 'account',
  summary: "Cancel at the period's end",
  access: PAYING_ACCESS,
  response: cancellationSchema,
  errors: SUBSCRIPTION_ERRORS,
  handle: async ({ ctx, caller, organizationId }) =>
    presentCancellation(await cancelSubscription(ctx, caller, organizationId)),
});
