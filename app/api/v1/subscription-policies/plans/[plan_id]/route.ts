import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { planDetailsSchema, presentPlanDetails } from '@/lib/api/reports/plans';
import { idSchema } from '@/lib/domain/text';
import { getCatalog } from '@/lib/services/catalog/get-catalog';

export const GET = defineRoute({
  route: 'GET /api/v1/subscription-policies/plans/{plan_id}',
  family: 'reports',
  summary: 'Read a plan on offer',
  access: 'public',
  params: z.object({ plan_id: idSchema }),
  response: planDetailsSchema,
  handle: async ({ ctx, params }) => presentPlanDetails(await getCatalog(ctx), params.plan_id),
});
