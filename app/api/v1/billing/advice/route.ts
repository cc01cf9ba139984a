import { adviceSchema, presentAdvice } from '@/lib/api/core/advice';
import { defineRoute } from '@/lib/api/define-route';
import { getPlanAdvice } from '@/lib/services/insights/advice/get-plan-advice';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/advice',
  family: 'core',
  summary: "Compare the plans on the organization's own usage",
  description: "Prices the last three periods and this one's forecast under each plan.",
  access: { role: 'billing' },
  response: adviceSchema,
  handle: async ({ ctx, organizationId }) =>
    presentAdvice(await getPlanAdvice(ctx, organizationId)),
});
