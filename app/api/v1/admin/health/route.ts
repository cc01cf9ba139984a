import { healthSchema, presentHealth } from '@/lib/api/admin/health';
import { defineRoute } from '@/lib/api/define-route';
import { getWorkHealth } from '@/lib/services/operations/health/get-work-health';

export const GET = defineRoute({
  route: 'GET /api/v1/admin/health',
  family: 'admin',
  summary: 'List failed jobs, Stripe events and deliveries',
  access: 'admin',
  response: healthSchema,
  handle: async ({ ctx }) => presentHealth(await getWorkHealth(ctx)),
});
