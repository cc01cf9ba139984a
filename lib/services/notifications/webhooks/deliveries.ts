import { invalidField, notFound } from '@/lib/domain/errors';
import { DAY_MS, isoSeconds } from '@/lib/domain/time';
import type { WebhookBody } from '@/lib/domain/webhooks/events';
import type { DeliveryStatus, WebhookDelivery } from '@/lib/infra/database/types';
import { newId } from '@/lib/infra/ids';
import { longTransaction } from '@/lib/infra/database/deadlines';
import type { Context } from '@/lib/services/context';
import { attemptDelivery, attemptReplay } from './attempt-delivery';
import { findEndpoint } from './endpoints';
import { newDelivery } from './queue-deliveries';

export type Delivery = WebhookDelivery;

const LOG_DAYS = 30;
const LOG_ROWS_PER_ENDPOINT = 1000;

export interface DeliveryFilter {
  endpointId?: string;
  status?: DeliveryStatus;
  /** The id of the last delivery on the page before. */
  after?: string;
  pageSize: number;
}

/** Newest first. */
export async function listDeliveries(
  ctx: Context,
  organizationId: string,
  { endpointId, status, after, pageSize }: DeliveryFilter,
): Promise<{ deliveries: WebhookDelivery[]; hasMore: boolean }> {
  const { webhookDelivery } = ctx.db;
  const cursor = after
    ? await webhookDelivery.findFirst({ where: { organizationId, id: after } })
    : undefined;
  if (cursor === null) throw invalidField('after', 'names no delivery in the log');
  const rows = await webhookDelivery.findMany({
    where: { organizationId, endpointId, status, sequence: cursor && { lt: cursor.sequence } },
    orderBy: { sequence: 'desc' },
    take: pageSize + 1,
  });
  return { deliveries: rows.slice(0, pageSize), hasMore: rows.length > pageSize };
}

/** Sends a `test` event at once, and never retries it. */
export async function sendTestDelivery(
  ctx: Context,
  organizationId: string,
  endpointId: string,
): Promise<WebhookDelivery> {
  const endpoint = await findEndpoint(ctx.db, organizationId, endpointId);
  const now = ctx.clock.now();
  const event: WebhookBody = {
    id: newId('evt'),
    type: 'test',
    timestamp: isoSeconds(now),
    organization_id: null,
    data: { endpoint_id: endpointId },
  };
  const delivery = await ctx.db.webhookDelivery.create({ data: newDelivery(endpoint, event, now) });
  await attemptDelivery(ctx, endpoint, delivery);
  return findDelivery(ctx, organizationId, delivery.id);
}

/** Sends the same body under the same `webhook-id` at once, freshly signed. */
export async function replayDelivery(
  ctx: Context,
  organizationId: string,
  id: string,
): Promise<WebhookDelivery> {
  const delivery = await findDelivery(ctx, organizationId, id);
  await attemptReplay(
    ctx,
    await findEndpoint(ctx.db, organizationId, delivery.endpointId),
    delivery,
  );
  return findDelivery(ctx, organizationId, id);
}

/** A delivery that still has an attempt to come is never removed. */
export async function trimDeliveryLog(ctx: Context): Promise<void> {
  const oldest = new Date(ctx.clock.now().getTime() - LOG_DAYS * DAY_MS);
  await longTransaction(
    ctx.db,
    (tx) => tx.$executeRaw`
    DELETE FROM webhook_deliveries d USING (
      SELECT organization_id, id, created_at,
        row_number() OVER (PARTITION BY organization_id, endpoint_id ORDER BY sequence DESC) AS place
      FROM webhook_deliveries WHERE next_attempt_at IS NULL) done
    WHERE d.organization_id = done.organization_id AND d.id = done.id
      AND (done.place > ${LOG_ROWS_PER_ENDPOINT} OR done.created_at < ${oldest.toISOString()}::timestamptz)`,
  );
}

async function findDelivery(
  ctx: Context,
  organizationId: string,
  id: string,
): Promise<WebhookDelivery> {
  const delivery = await ctx.db.webhookDelivery.findFirst({ where: { organizationId, id } });
  if (!delivery) throw notFound('delivery');
  return delivery;
}
