import { getMeterIn } from '@/lib/api/compatibility/meters';
import { historyQuerySchema, historySchema, presentHistory } from '@/lib/api/console/transactions';
import { defineRoute } from '@/lib/api/define-route';
import { getUsageHistory, HISTORY_MONTHS } from '@/lib/services/insights/reports/get-usage-history';

export const GET = defineRoute({
  route: 'GET /api/usage/transactions/history',
  family: 'console',
  summary: 'Read the transactions of each recent month',
  access: { role: 'viewer' },
  query: historyQuerySchema,
  response: historySchema,
  async handle({ ctx, organizationId, query: { months } }) {
    const meter = await getMeterIn(ctx, 'transactions_meter');
    // With room for the months that hold more than one period.
    const totals = await getUsageHistory(ctx, organizationId, meter.key, months + HISTORY_MONTHS);
    return presentHistory(organizationId, meter, totals, months);
  },
});
