import { presentUsage, usageResponseSchema } from '@/lib/api/core/usage';
import { defineRoute } from '@/lib/api/define-route';
import { summarizeUsage } from '@/lib/services/insights/reports/summarize-usage';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/usage',
  family: 'core',
  summary: "Read this period's usage of the primary meter",
  access: { role: 'viewer', sessionOnly: true },
  response: usageResponseSchema,
  handle: async ({ ctx, organizationId }) =>
    presentUsage(await summarizeUsage(ctx, organizationId)),
});
