import { z } from 'zod';
import {
  deliveriesQuerySchema,
  deliverySchema,
  presentDelivery,
  READ_WEBHOOKS,
} from '@/lib/api/core/webhooks';
import { defineRoute } from '@/lib/api/define-route';
import { paged } from '@/lib/api/params';
import { listDeliveries } from '@/lib/services/notifications/webhooks/deliveries';
import { OPERATOR } from '@/lib/services/notifications/webhooks/endpoints';

export const GET = defineRoute({
  route: 'GET /api/v1/webhooks/deliveries',
  family: 'core',
  summary: 'List webhook deliveries, newest first',
  access: READ_WEBHOOKS,
  query: deliveriesQuerySchema,
  response: z.object({ deliveries: z.array(deliverySchema), has_more: z.boolean() }),
  async handle({ ctx, organizationId = OPERATOR, query }) {
    const filter = { ...query, endpointId: query.endpoint_id };
    const { deliveries, hasMore } = await listDeliveries(ctx, organizationId, paged(filter));
    return { deliveries: deliveries.map(presentDelivery), has_more: hasMore };
  },
});
