import { z } from 'zod';
import { CHANGE_WEBHOOKS } from '@/lib/api/core/webhooks';
import { defineRoute } from '@/lib/api/define-route';
import { idParamsSchema } from '@/lib/api/params';
import { deleteEndpoint, OPERATOR } from '@/lib/services/notifications/webhooks/endpoints';

export const DELETE = defineRoute({
  route: 'DELETE /api/v1/webhooks/{id}',
  family: 'core',
  summary: 'Delete a webhook endpoint and its deliveries',
  access: CHANGE_WEBHOOKS,
  params: idParamsSchema,
  response: z.object({ id: z.string(), status: z.literal('deleted') }),
  async handle({ ctx, caller, organizationId = OPERATOR, params: { id } }) {
    await deleteEndpoint(ctx, caller, organizationId, id);
    return { id, status: 'deleted' as const };
  },
});
