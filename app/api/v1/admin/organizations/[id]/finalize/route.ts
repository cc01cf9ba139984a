import { z } from 'zod';
import {
  organizationParamsSchema,
  statementSummarySchema,
  summarizeStatement,
} from '@/lib/api/admin/organizations';
import { defineRoute } from '@/lib/api/define-route';
import { periodIdSchema } from '@/lib/domain/periods/period';
import { finalizePeriod } from '@/lib/services/billing/statements/finalize-period';

export const POST = defineRoute({
  route: 'POST /api/v1/admin/organizations/{id}/finalize',
  family: 'admin',
  summary: 'Finalize an ended month',
  access: 'admin',
  description: 'Freezes its statement and bills its usage charges, once. Earlier months close too.',
  params: organizationParamsSchema,
  body: z.strictObject({ month: periodIdSchema }),
  response: statementSummarySchema,
  errors: ['PERIOD_OPEN'],
  handle: async ({ ctx, caller, params, body }) =>
    summarizeStatement(await finalizePeriod(ctx, caller, params.id, body.month)),
});
