import { capPreviewSchema, capQuerySchema, presentCapPreview } from '@/lib/api/core/budget';
import { defineRoute } from '@/lib/api/define-route';
import { previewCap } from '@/lib/domain/advice/preview-cap';
import { getCapFacts } from '@/lib/services/insights/advice/get-cap-facts';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/budget/preview',
  family: 'core',
  summary: "Try a cap on last period's usage and this period's forecast",
  access: { role: 'billing' },
  query: capQuerySchema,
  response: capPreviewSchema,
  handle: async ({ ctx, organizationId, query }) =>
    presentCapPreview(previewCap(await getCapFacts(ctx, organizationId), query.monthly_cap_usd)),
});
