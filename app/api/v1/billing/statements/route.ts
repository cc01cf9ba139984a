import { z } from 'zod';
import { presentStatement, statementSchema } from '@/lib/api/core/invoices';
import { defineRoute } from '@/lib/api/define-route';
import { limitSchema, paged } from '@/lib/api/params';
import { periodIdSchema } from '@/lib/domain/periods/period';
import { listStatements } from '@/lib/services/billing/statements/list-statements';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/statements',
  family: 'core',
  summary: 'List finalized periods, newest first',
  access: { role: 'billing' },
  query: z.object({
    limit: limitSchema(24),
    before: periodIdSchema.optional().describe("Only periods before this month or period's id."),
  }),
  response: z.object({ statements: z.array(statementSchema) }),
  handle: async ({ ctx, organizationId, query }) => ({
    statements: (await listStatements(ctx, organizationId, paged(query))).map(presentStatement),
  }),
});
