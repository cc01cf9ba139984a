import { defineRoute } from '@/lib/api/define-route';

export const GET = defineRoute({
  route: 'GET /api/metrics',
  family: 'operations',
  summary: "Read this instance's Prometheus metrics",
  access: 'service',
  response: { contentType: 'text/plain' },
  handle: async ({ ctx: { metrics } }) =>
    new Response(await metrics.registry.metrics(), {
      headers: { 'content-type': metrics.registry.contentType },
    }),
});
