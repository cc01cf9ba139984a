import { z } from 'zod';
import { meterIn } from '@/lib/api/compatibility/meters';
import { defineRoute } from '@/lib/api/define-route';
import { presentTokenProjection, tokenProjectionSchema } from '@/lib/api/reports/projections';
import { operationOf } from '@/lib/api/reports/services';
import { idSchema } from '@/lib/domain/text';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import { getOperationForecast } from '@/lib/services/insights/forecast/forecast-operations';
import { getMeterForecast } from '@/lib/services/insights/forecast/get-forecast';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/llm/projection/{service_type}',
  family: 'reports',
  summary: 'Forecast token usage to the end of the period',
  access: { role: 'viewer' },
  params: z.object({
    service_type: idSchema.describe('`all`, or a `service_type` from the usage summary.'),
  }),
  response: tokenProjectionSchema,
  async handle({ ctx, organizationId, params: { service_type } }) {
    const catalog = await getCatalog(ctx);
    const meter = meterIn(catalog, 'tokens_meter');
    const operation = operationOf(catalog, meter, service_type);
    const forecast =
      operation === null
        ? { whole: await getMeterForecast(ctx, organizationId, meter.key) }
        : await getOperationForecast(ctx, organizationId, meter.key, operation);
    return presentTokenProjection(service_type, forecast);
  },
});
