import { metersResponseSchema, presentMeters } from '@/lib/api/core/meters';
import { defineRoute } from '@/lib/api/define-route';
import { listMeters } from '@/lib/services/metering/list-meters';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/meters',
  family: 'core',
  summary: "Read every meter's usage and limit",
  access: { role: 'viewer' },
  response: metersResponseSchema,
  handle: async ({ ctx, organizationId }) => presentMeters(await listMeters(ctx, organizationId)),
});
