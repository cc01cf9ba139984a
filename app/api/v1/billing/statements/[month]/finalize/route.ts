import { z } from 'zod';
import { presentStatement, statementSchema } from '@/lib/api/core/invoices';
import { defineRoute } from '@/lib/api/define-route';
import { monthSchema } from '@/lib/domain/time';
import { finalizeMonth } from '@/lib/services/billing/statements/finalize-month';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/statements/{month}/finalize',
  family: 'core',
  summary: 'Finalize an ended month now',
  description: 'Closes it to late usage and bills it. Finalizing again changes nothing.',
  access: { role: 'account_admin', liveOnly: true },
  params: z.object({ month: monthSchema }),
  response: statementSchema,
  errors: ['PERIOD_OPEN', 'STRIPE_UNAVAILABLE'],
  handle: async ({ ctx, caller, organizationId, params }) =>
    presentStatement(await finalizeMonth(ctx, caller, organizationId, params.month)),
});
