import { z } from 'zod';
import { changeSubscribedPlan } from '@/lib/api/compatibility/payments';
import { defineRoute } from '@/lib/api/define-route';
import { CHANGE_ERRORS, PAYING_ACCESS } from '@/lib/api/payments';
import { presentUpgrade, upgradeSchema } from '@/lib/api/reports/payments';
import { idSchema } from '@/lib/domain/text';

export const PUT = defineRoute({
  route: 'PUT /api/v1/payments/subscription/upgrade',
  family: 'reports',
  summary: "Change a subscriber's plan",
  description: "A higher plan applies at once, prorated. A lower one applies at the period's end.",
  access: PAYING_ACCESS,
  body: z.object({ new_plan: idSchema }),
  response: upgradeSchema,
  errors: CHANGE_ERRORS,
  handle: async ({ ctx, caller, organizationId, body: { new_plan: planKey } }) =>
    presentUpgrade(planKey, await changeSubscribedPlan(ctx, caller, organizationId, planKey)),
});
