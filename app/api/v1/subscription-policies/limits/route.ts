import { defineRoute } from '@/lib/api/define-route';
import { limitsSchema, presentLimits } from '@/lib/api/reports/plans';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';

export const GET = defineRoute({
  route: 'GET /api/v1/subscription-policies/limits',
  family: 'reports',
  summary: "Read the organization's limits",
  access: { role: 'viewer' },
  response: limitsSchema,
  handle: async ({ ctx, organizationId }) => presentLimits(await getTerms(ctx, organizationId)),
});
