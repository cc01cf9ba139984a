import { defineRoute } from '@/lib/api/define-route';
import {
  presentTokenReport,
  readReport,
  tokenReportSchema,
} from '@/lib/api/reports/monthly-reports';
import { monthParamsSchema } from '@/lib/api/reports/periods';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/llm/report/{year}/{month}',
  family: 'reports',
  summary: "Read a month's token report",
  access: { role: 'viewer' },
  params: monthParamsSchema,
  response: tokenReportSchema,
  handle: async ({ ctx, organizationId, params: month }) =>
    presentTokenReport(await readReport(ctx, organizationId, 'tokens_meter', month)),
});
