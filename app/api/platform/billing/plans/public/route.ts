import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { PLATFORM } from '@/lib/api/platform/errors';
import { planSchema, presentPlansOnOffer } from '@/lib/api/platform/plans';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import { getPlanDates } from '@/lib/services/catalog/get-plan-dates';

export const GET = defineRoute({
  ...PLATFORM,
  route: 'GET /billing/plans/public',
  summary: 'List the plans on offer',
  access: 'public',
  response: z.array(planSchema),
  handle: async ({ ctx }) => presentPlansOnOffer(await getCatalog(ctx), await getPlanDates(ctx)),
});
