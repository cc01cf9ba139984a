import { z } from 'zod';
import { deliverySchema, presentDelivery } from '@/lib/api/core/webhooks';
import { defineRoute } from '@/lib/api/define-route';
import { idParamsSchema } from '@/lib/api/params';
import { idSchema } from '@/lib/domain/text';
import { replayDelivery } from '@/lib/services/notifications/webhooks/deliveries';
import { OPERATOR } from '@/lib/services/notifications/webhooks/endpoints';

export const POST = defineRoute({
  route: 'POST /api/v1/admin/webhook-deliveries/{id}/retry',
  family: 'admin',
  summary: 'Send a webhook delivery again',
  access: 'admin',
  params: idParamsSchema,
  query: z.object({
    organization_id: idSchema.optional().describe("Left out for the operator's own endpoints."),
  }),
  response: deliverySchema,
  handle: async ({ ctx, params, query }) =>
    presentDelivery(await replayDelivery(ctx, query.organization_id ?? OPERATOR, params.id)),
});
