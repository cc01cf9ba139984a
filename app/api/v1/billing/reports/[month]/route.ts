import {
  meterQuerySchema,
  monthParamsSchema,
  presentReport,
  reportSchema,
} from '@/lib/api/core/reports';
import { defineRoute } from '@/lib/api/define-route';
import { chooseMeter } from '@/lib/services/insights/reports/choose-meter';
import { getMonthlyReport } from '@/lib/services/insights/reports/get-monthly-report';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/reports/{month}',
  family: 'core',
  summary: "Read a meter's period by operation, API key and day",
  description: "For a gauge the figures are the period's changes, and may be negative.",
  access: { role: 'viewer' },
  params: monthParamsSchema,
  query: meterQuerySchema,
  response: reportSchema,
  async handle({ ctx, organizationId, params, query }) {
    const meter = await chooseMeter(ctx, query.meter);
    return presentReport(await getMonthlyReport(ctx, organizationId, meter, params.month));
  },
});
