import { defineRoute } from '@/lib/api/define-route';
import { presentQuotaStatus, quotaStatusSchema } from '@/lib/api/reports/quota';
import { readBook } from '@/lib/services/metering/read-book';

export const GET = defineRoute({
  route: 'GET /api/v1/subscription-policies/quota',
  family: 'reports',
  summary: 'Read tokens, rate limits and resources against their limits',
  access: { role: 'viewer' },
  response: quotaStatusSchema,
  handle: async ({ ctx, organizationId }) =>
    presentQuotaStatus(await readBook(ctx, organizationId)),
});
