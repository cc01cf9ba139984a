import { getMeterIn } from '@/lib/api/compatibility/meters';
import { defineRoute } from '@/lib/api/define-route';
import { alertsSchema, presentAlerts } from '@/lib/api/reports/alerts';
import { listCurrentAlerts } from '@/lib/services/insights/list-alerts';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/llm/alerts',
  family: 'reports',
  summary: 'List the token alerts that still hold',
  access: { role: 'viewer' },
  response: alertsSchema,
  handle: async ({ ctx, organizationId }) =>
    presentAlerts(
      await getMeterIn(ctx, 'tokens_meter'),
      await listCurrentAlerts(ctx, organizationId, { includeBudget: false }),
    ),
});
