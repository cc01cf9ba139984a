import { forecastQuerySchema, forecastSchema, presentForecast } from '@/lib/api/core/forecast';
import { defineRoute } from '@/lib/api/define-route';
import {
  forecastOperations,
  getOperationForecast,
} from '@/lib/services/insights/forecast/forecast-operations';
import { getMeterForecast } from '@/lib/services/insights/forecast/get-forecast';
import { chooseMeter } from '@/lib/services/insights/reports/choose-meter';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/forecast',
  family: 'core',
  summary: "Forecast a meter's total at the period's end",
  description:
    '`low` to `high` is an 80% range. The figures are demand, and may pass a hard limit.',
  access: { role: 'viewer' },
  query: forecastQuerySchema,
  response: forecastSchema,
  async handle({ ctx, organizationId, query: { meter, operation } }) {
    const key = await chooseMeter(ctx, meter);
    if (operation !== undefined) {
      const { whole, part } = await getOperationForecast(ctx, organizationId, key, operation);
      return presentForecast(whole, [part], part);
    }
    const whole = await getMeterForecast(ctx, organizationId, key);
    return presentForecast(whole, await forecastOperations(ctx, organizationId, whole));
  },
});
