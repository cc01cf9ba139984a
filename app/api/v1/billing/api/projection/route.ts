import { getMeterIn } from '@/lib/api/compatibility/meters';
import { defineRoute } from '@/lib/api/define-route';
import { presentRequestProjection, requestProjectionSchema } from '@/lib/api/reports/projections';
import { getMeterForecast } from '@/lib/services/insights/forecast/get-forecast';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/api/projection',
  family: 'reports',
  summary: 'Forecast requests to the end of the period',
  access: { role: 'viewer' },
  response: requestProjectionSchema,
  async handle({ ctx, organizationId }) {
    const { key } = await getMeterIn(ctx, 'requests_meter');
    return presentRequestProjection(await getMeterForecast(ctx, organizationId, key));
  },
});
