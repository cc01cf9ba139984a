import { defineRoute } from '@/lib/api/define-route';
import {
  presentRequestReport,
  readReport,
  requestReportSchema,
} from '@/lib/api/reports/monthly-reports';
import { monthParamsSchema } from '@/lib/api/reports/periods';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/api/report/{year}/{month}',
  family: 'reports',
  summary: "Read a month's request report",
  access: { role: 'viewer' },
  params: monthParamsSchema,
  response: requestReportSchema,
  handle: async ({ ctx, organizationId, params: month }) =>
    presentRequestReport(await readReport(ctx, organizationId, 'requests_meter', month)),
});
