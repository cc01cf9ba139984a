import { defineRoute } from '@/lib/api/define-route';
import { featuresSchema, presentFeatures } from '@/lib/api/reports/plans';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';

export const GET = defineRoute({
  route: 'GET /api/v1/subscription-policies/features',
  family: 'reports',
  summary: "Read the organization's features",
  access: { role: 'viewer' },
  response: featuresSchema,
  handle: async ({ ctx, organizationId }) => presentFeatures(await getTerms(ctx, organizationId)),
});
