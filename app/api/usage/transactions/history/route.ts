import { getMeterIn } from '@/lib/api/compatibility/meters';
import { historyQuerySchema, historySchema, presentHistory } from '@/lib/api/console/transactions';
import { defineRoute } from '@/lib/api/define-route';
import { getUsageHistory } from '@/lib/services/insights/reports/get-usage-history';

export const GET = defineRoute({
  route: 'GET /api/usage/transactions/history',
  family: 'console',
  summary: 'Read the transactions of each recent month',
  access: { role: 'viewer' },
  query: historyQuerySchema,
  response: historySchema,
  async handle({ ctx, organizationId, query: { months } }) {
    const { key } = await getMeterIn(ctx, 'transactions_meter');
    return presentHistory(organizationId, await getUsageHistory(ctx, organizationId, key, months));
  },
});
