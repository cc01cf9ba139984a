import { z } from 'zod';
import { getMeterIn } from '@/lib/api/compatibility/meters';
import {
  planConfigRequestSchema,
  planConfigSchema,
  presentPlanConfig,
  readConfig,
} from '@/lib/api/console/transactions';
import { defineRoute } from '@/lib/api/define-route';
import { idSchema } from '@/lib/domain/text';
import { editAllowance } from '@/lib/services/operations/catalog-edits/edit-allowance';

export const PUT = defineRoute({
  route: 'PUT /api/plan-configurations/{planKey}',
  family: 'console',
  summary: "Set a plan's transaction limit",
  description: 'It holds for the very next event of every organization without an override.',
  access: 'admin',
  params: z.object({ planKey: idSchema }),
  body: planConfigRequestSchema,
  response: planConfigSchema,
  async handle({ ctx, caller, params: { planKey }, body }) {
    const meter = await getMeterIn(ctx, 'transactions_meter');
    const plan = await editAllowance(
      ctx,
      caller,
      { planKey, meterKey: meter.key },
      (allowance) => ({
        ...allowance,
        ...readConfig(body, allowance.policy),
      }),
    );
    return presentPlanConfig(plan, meter);
  },
});
