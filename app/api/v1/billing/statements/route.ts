import { z } from 'zod';
import { presentStatement, statementSchema } from '@/lib/api/core/invoices';
import { defineRoute } from '@/lib/api/define-route';
import { limitSchema } from '@/lib/api/params';
import { monthSchema } from '@/lib/domain/time';
import { listStatements } from '@/lib/services/billing/statements/list-statements';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/statements',
  family: 'core',
  summary: 'List finalized months, newest first',
  access: { role: 'billing' },
  query: z.object({
    limit: limitSchema(24),
    before: monthSchema.optional().describe('Only months before this one.'),
  }),
  response: z.object({ statements: z.array(statementSchema) }),
  handle: async ({ ctx, organizationId, query }) => ({
    statements: (await listStatements(ctx, organizationId, query)).map(presentStatement),
  }),
});
