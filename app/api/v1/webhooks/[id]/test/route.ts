import { CHANGE_WEBHOOKS, deliverySchema, presentDelivery } from '@/lib/api/core/webhooks';
import { defineRoute } from '@/lib/api/define-route';
import { idParamsSchema } from '@/lib/api/params';
import { sendTestDelivery } from '@/lib/services/notifications/webhooks/deliveries';
import { OPERATOR } from '@/lib/services/notifications/webhooks/endpoints';

export const POST = defineRoute({
  route: 'POST /api/v1/webhooks/{id}/test',
  family: 'core',
  summary: 'Send a test event',
  description: "Waits for the endpoint's answer, and is not retried.",
  access: CHANGE_WEBHOOKS,
  params: idParamsSchema,
  response: deliverySchema,
  handle: async ({ ctx, organizationId = OPERATOR, params }) =>
    presentDelivery(await sendTestDelivery(ctx, organizationId, params.id)),
});
