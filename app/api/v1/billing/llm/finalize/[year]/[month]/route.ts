import { defineRoute } from '@/lib/api/define-route';
import { finalizedSchema, presentFinalized, readReport } from '@/lib/api/reports/monthly-reports';
import { monthParamsSchema, periodIdOf } from '@/lib/api/reports/periods';
import { finalizePeriod } from '@/lib/services/billing/statements/finalize-period';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/llm/finalize/{year}/{month}',
  family: 'reports',
  summary: 'Finalize a month that has ended',
  description:
    'Freezes the month for every meter and bills its usage charges, once however often it is called.',
  access: { role: 'account_admin', liveOnly: true },
  params: monthParamsSchema,
  response: finalizedSchema,
  errors: ['PERIOD_OPEN', 'STRIPE_UNAVAILABLE'],
  async handle({ ctx, caller, organizationId, params: month }) {
    const periodId = await periodIdOf(ctx, organizationId, month);
    const statement = await finalizePeriod(ctx, caller, organizationId, periodId);
    return presentFinalized(
      await readReport(ctx, organizationId, 'tokens_meter', month),
      statement,
    );
  },
});
