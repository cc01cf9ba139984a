import { defineRoute } from '@/lib/api/define-route';
import { readReport } from '@/lib/api/reports/monthly-reports';
import {
  presentRequestOverview,
  readOverview,
  requestOverviewSchema,
} from '@/lib/api/reports/overviews';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/api/overview',
  family: 'reports',
  summary: "Read this period's requests",
  access: { role: 'viewer' },
  response: requestOverviewSchema,
  handle: async ({ ctx, organizationId }) =>
    presentRequestOverview(
      await readOverview(ctx, organizationId, 'requests_meter'),
      await readReport(ctx, organizationId, 'requests_meter'),
    ),
});
