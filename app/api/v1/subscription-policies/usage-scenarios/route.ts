import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { presentScenario, scenarioSchema } from '@/lib/api/reports/scenarios';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const GET = defineRoute({
  route: 'GET /api/v1/subscription-policies/usage-scenarios',
  family: 'reports',
  summary: 'Find the cheapest plan for a given usage',
  description:
    'The catalog names the query parameters, each an amount of one meter. Call it with none to see their names under `scenario`.',
  access: 'public',
  query: z.record(z.string(), z.string()),
  response: scenarioSchema,
  handle: async ({ ctx, query }) => presentScenario(await getCatalog(ctx), query),
});
