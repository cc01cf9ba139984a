import { z } from 'zod';
import {
  CHANGE_WEBHOOKS,
  endpointRequestSchema,
  endpointSchema,
  presentEndpoint,
  READ_WEBHOOKS,
} from '@/lib/api/core/webhooks';
import { defineRoute } from '@/lib/api/define-route';
import {
  createEndpoint,
  listEndpoints,
  OPERATOR,
} from '@/lib/services/notifications/webhooks/endpoints';

export const GET = defineRoute({
  route: 'GET /api/v1/webhooks',
  family: 'core',
  summary: 'List webhook endpoints',
  access: READ_WEBHOOKS,
  response: z.object({ webhooks: z.array(endpointSchema) }),
  handle: async ({ ctx, organizationId = OPERATOR }) => ({
    webhooks: (await listEndpoints(ctx, organizationId)).map(presentEndpoint),
  }),
});

export const POST = defineRoute({
  route: 'POST /api/v1/webhooks',
  family: 'core',
  summary: 'Add a webhook endpoint',
  description: 'With the service key and no `organization_id`, it hears of every organization.',
  access: CHANGE_WEBHOOKS,
  body: endpointRequestSchema,
  response: endpointSchema.extend({
    secret: z
      .string()
      .describe('In the form that Standard Webhooks libraries take; shown this once.'),
  }),
  errors: ['PLAN_QUOTA_EXCEEDED', 'LIMIT_REACHED'],
  async handle({ ctx, caller, organizationId = OPERATOR, body }) {
    const endpoint = await createEndpoint(ctx, caller, organizationId, body);
    return { ...presentEndpoint(endpoint), secret: endpoint.secret };
  },
});
