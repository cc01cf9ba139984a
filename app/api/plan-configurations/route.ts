import { z } from 'zod';
import { planConfigSchema, presentPlanConfigs } from '@/lib/api/console/transactions';
import { defineRoute } from '@/lib/api/define-route';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const GET = defineRoute({
  route: 'GET /api/plan-configurations',
  family: 'console',
  summary: "List each plan's transaction limit",
  access: 'admin',
  response: z.array(planConfigSchema),
  handle: async ({ ctx }) => presentPlanConfigs(await getCatalog(ctx)),
});
