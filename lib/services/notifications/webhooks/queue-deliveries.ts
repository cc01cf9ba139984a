import type { WebhookBody } from '@/lib/domain/webhooks/events';
import type { WebhookDelivery, WebhookEndpoint } from '@/lib/infra/database/types';
import { newId } from '@/lib/infra/ids';
import { enqueue } from '@/lib/infra/jobs';
import type { Context } from '@/lib/services/context';
import { DISPATCH_WEBHOOKS } from './attempt-delivery';
import { OPERATOR } from './endpoints';

const ROWS_AT_ONCE = 1000;

/** One delivery for each subscribed endpoint, however often it is called with the event. */
export async function queueDeliveries(ctx: Context, event: WebhookBody): Promise<void> {
  const owners =
    event.organization_id === null ? undefined : { in: [OPERATOR, event.organization_id] };
  const endpoints = await ctx.db.webhookEndpoint.findMany({
    where: { organizationId: owners, events: { has: event.type } },
    select: { organizationId: true, id: true },
  });
  const now = ctx.clock.now();
  for (let from = 0; from < endpoints.length; from += ROWS_AT_ONCE) {
    const data = endpoints
      .slice(from, from + ROWS_AT_ONCE)
      .map((endpoint) => ({ ...newDelivery(endpoint, event, now), nextAttemptAt: now }));
    await ctx.db.webhookDelivery.createMany({ data, skipDuplicates: true });
  }
  if (endpoints.length > 0) await enqueue(ctx.db, DISPATCH_WEBHOOKS, {});
}

export function newDelivery(
  { organizationId, id }: Pick<WebhookEndpoint, 'organizationId' | 'id'>,
  event: WebhookBody,
  createdAt: Date,
): Pick<
  WebhookDelivery,
  'organizationId' | 'id' | 'endpointId' | 'eventId' | 'eventType' | 'body' | 'status' | 'createdAt'
> {
  const about = organizationId === OPERATOR ? event.organization_id : organizationId;
  return {
    organizationId,
    id: newId('del'),
    endpointId: id,
    eventId: event.id,
    eventType: event.type,
    body: JSON.stringify({ ...event, organization_id: about }),
    status: 'pending',
    createdAt,
  };
}
