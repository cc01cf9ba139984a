import { presentUsage, usageSchema } from '@/lib/api/console/transactions';
import { defineRoute } from '@/lib/api/define-route';
import { readBook } from '@/lib/services/metering/read-book';

export const GET = defineRoute({
  route: 'GET /api/usage/transactions',
  family: 'console',
  summary: "Read this period's transactions against the limit",
  access: { role: 'viewer' },
  response: usageSchema,
  handle: async ({ ctx, organizationId }) =>
    presentUsage(organizationId, await readBook(ctx, organizationId)),
});
