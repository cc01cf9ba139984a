import { presentSpendForecast, spendForecastSchema } from '@/lib/api/core/forecast';
import { defineRoute } from '@/lib/api/define-route';
import { getForecast } from '@/lib/services/insights/forecast/get-forecast';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/forecast/spend',
  family: 'core',
  summary: "Forecast the period's spend, and when it reaches the cap",
  access: { role: 'billing' },
  response: spendForecastSchema,
  handle: async ({ ctx, organizationId }) =>
    presentSpendForecast((await getForecast(ctx, organizationId)).spend),
});
