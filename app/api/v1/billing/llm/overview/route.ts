import { defineRoute } from '@/lib/api/define-route';
import {
  presentTokenOverview,
  readOverview,
  tokenOverviewSchema,
} from '@/lib/api/reports/overviews';
import { listCurrentAlerts } from '@/lib/services/insights/list-alerts';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/llm/overview',
  family: 'reports',
  summary: "Read this period's token usage",
  access: { role: 'viewer' },
  response: tokenOverviewSchema,
  handle: async ({ ctx, organizationId }) =>
    presentTokenOverview(
      await readOverview(ctx, organizationId, 'tokens_meter'),
      await listCurrentAlerts(ctx, organizationId, { includeBudget: false }),
    ),
});
