import { defineRoute } from '@/lib/api/define-route';
import {
  presentUsageSummary,
  readReport,
  usageSummarySchema,
} from '@/lib/api/reports/monthly-reports';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/llm/usage-summary',
  family: 'reports',
  summary: "Read each service's share of this month's tokens, and its trend",
  access: { role: 'viewer' },
  response: usageSummarySchema,
  handle: async ({ ctx, organizationId }) =>
    presentUsageSummary(
      await getCatalog(ctx),
      await readReport(ctx, organizationId, 'tokens_meter'),
    ),
});
