import { defineRoute } from '@/lib/api/define-route';
import { plansSchema, presentPlans } from '@/lib/api/reports/plans';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const GET = defineRoute({
  route: 'GET /api/v1/subscription-policies/plans',
  family: 'reports',
  summary: 'List the plans on offer',
  access: 'public',
  response: plansSchema,
  handle: async ({ ctx }) => presentPlans(await getCatalog(ctx)),
});
