import { z } from 'zod';
import { presentStatement, statementSchema } from '@/lib/api/core/invoices';
import { defineRoute } from '@/lib/api/define-route';
import { periodIdSchema } from '@/lib/domain/periods/period';
import { finalizePeriod } from '@/lib/services/billing/statements/finalize-period';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/statements/{month}/finalize',
  family: 'core',
  summary: 'Finalize an ended month now',
  description:
    "Freezes its statement and bills it. Finalizing again changes nothing. Only the operator's finalizing closes it to late usage.",
  access: { role: 'account_admin', liveOnly: true },
  params: z.object({ month: periodIdSchema }),
  response: statementSchema,
  errors: ['PERIOD_OPEN', 'STRIPE_UNAVAILABLE'],
  handle: async ({ ctx, caller, organizationId, params }) =>
    presentStatement(await finalizePeriod(ctx, caller, organizationId, params.month)),
});
