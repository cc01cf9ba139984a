import { CHANGE_WEBHOOKS, deliverySchema, presentDelivery } from '@/lib/api/core/webhooks';
import { defineRoute } from '@/lib/api/define-route';
import { idParamsSchema } from '@/lib/api/params';
import { replayDelivery } from '@/lib/services/notifications/webhooks/deliveries';
import { OPERATOR } from '@/lib/services/notifications/webhooks/endpoints';

export const POST = defineRoute({
  route: 'POST /api/v1/webhooks/deliveries/{id}/replay',
  family: 'core',
  summary: 'Send a delivery again',
  description: "Keeps the body and the `webhook-id`, and waits for the endpoint's answer.",
  access: CHANGE_WEBHOOKS,
  params: idParamsSchema,
  response: deliverySchema,
  handle: async ({ ctx, organizationId = OPERATOR, params }) =>
    presentDelivery(await replayDelivery(ctx, organizationId, params.id)),
});
