import { historyQuerySchema, historySchema, presentHistory } from '@/lib/api/core/reports';
import { defineRoute } from '@/lib/api/define-route';
import { chooseMeter } from '@/lib/services/insights/reports/choose-meter';
import { getUsageHistory } from '@/lib/services/insights/reports/get-usage-history';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/history',
  family: 'core',
  summary: "List a meter's totals for up to 24 periods",
  description: "A gauge's total is its level at the period's end.",
  access: { role: 'viewer' },
  query: historyQuerySchema,
  response: historySchema,
  async handle({ ctx, organizationId, query }) {
    const meter = await chooseMeter(ctx, query.meter);
    return presentHistory(meter, await getUsageHistory(ctx, organizationId, meter, query.months));
  },
});
