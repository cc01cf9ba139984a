import {
  meterQuerySchema,
  monthParamsSchema,
  presentUsageLine,
  usageLineSchema,
} from '@/lib/api/core/reports';
import { defineRoute } from '@/lib/api/define-route';
import { chooseMeter } from '@/lib/services/insights/reports/choose-meter';
import { explainUsageLine } from '@/lib/services/insights/reports/explain-usage-line';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/reports/{month}/charges',
  family: 'core',
  summary: "Open a bill's usage line to its operations and days",
  description: 'The operations add up to the line to the cent, and so do the days.',
  access: { role: 'billing' },
  params: monthParamsSchema,
  query: meterQuerySchema,
  response: usageLineSchema,
  async handle({ ctx, organizationId, params, query }) {
    const meter = await chooseMeter(ctx, query.meter);
    return presentUsageLine(await explainUsageLine(ctx, organizationId, meter, params.month));
  },
});
