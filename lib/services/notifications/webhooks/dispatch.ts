import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { WebhookEndpoint } from '@/lib/infra/database/types';
import { defineResource, type Context } from '@/lib/services/context';
import { attemptDelivery } from './attempt-delivery';

const ENDPOINTS_AT_ONCE = 200;
const DELIVERIES_AT_ONCE = 5;
/** Longer than an attempt can take. It lapses by itself when its holder is killed. */
const LEASE_SECONDS = 30;
const SETTLE_MS = 3000;

type Leased = Pick<WebhookEndpoint, 'organizationId' | 'id' | 'url' | 'secret'>;

const dispatcher = defineResource(
  'webhook-dispatcher',
  () => {
    const closing = new AbortController();
    setMaxListeners(0, closing.signal);
    return { closing, turns: new Set<Promise<void>>(), busyEndpoints: 0 };
  },
  async ({ closing, turns }) => {
    closing.abort();
    while (turns.size > 0) await Promise.all(turns);
  },
);

/**
 * Starts sending to every endpoint that has something due, and returns without waiting. The
 * requests run beside the job worker, not in it, so a slow receiver holds nothing but its sockets.
 */
export async function dispatchWebhooks(ctx: Context): Promise<void> {
  const state = dispatcher(ctx);
  const room = ENDPOINTS_AT_ONCE - state.busyEndpoints;
  if (state.closing.signal.aborted || room <= 0) return;
  for (const endpoint of await leaseEndpoints(ctx, room)) {
    const turn = takeTurn(ctx, endpoint)
      .then(() => dispatchWebhooks(ctx))
      .catch((err: unknown) => ctx.log.warn({ err }, 'Webhook deliveries were interrupted.'))
      .finally(() => state.turns.delete(turn));
    state.turns.add(turn);
  }
}

/** Also waits briefly for the answers, so that a move of the sandbox clock ends with them in. */
export async function sweepWebhooks(ctx: Context): Promise<void> {
  await dispatchWebhooks(ctx);
  const { turns } = dispatcher(ctx);
  let patient = true;
  const patience = sleep(SETTLE_MS, undefined, { ref: false }).then(() => (patient = false));
  while (patient && turns.size > 0) await Promise.race([patience, ...turns]);
}

/** Those that have waited for a turn the longest come first, however long another's backlog is. */
function leaseEndpoints(ctx: Context, count: number): Promise<Leased[]> {
  return ctx.db.$queryRaw<Leased[]>`
    WITH due AS (
      SELECT organization_id, id FROM webhook_endpoints
      WHERE (leased_until IS NULL OR leased_until <= now()) AND (organization_id, id) IN (
        SELECT organization_id, endpoint_id FROM webhook_deliveries
        WHERE next_attempt_at <= ${ctx.clock.now().toISOString()}::timestamptz)
      ORDER BY leased_until NULLS FIRST LIMIT ${count} FOR NO KEY UPDATE SKIP LOCKED)
    UPDATE webhook_endpoints e SET leased_until = now() + make_interval(secs => ${LEASE_SECONDS})
    FROM due WHERE e.organization_id = due.organization_id AND e.id = due.id
    RETURNING e.organization_id AS "organizationId", e.id, e.url, e.secret`;
}

async function takeTurn(ctx: Context, endpoint: Leased): Promise<void> {
  const state = dispatcher(ctx);
  const { organizationId, id } = endpoint;
  state.busyEndpoints += 1;
  try {
    const due = await ctx.db.webhookDelivery.findMany({
      where: { organizationId, endpointId: id, nextAttemptAt: { lte: ctx.clock.now() } },
      orderBy: [{ nextAttemptAt: 'asc' }, { sequence: 'asc' }],
      take: DELIVERIES_AT_ONCE,
    });
    await Promise.all(
      due.map((delivery) => attemptDelivery(ctx, endpoint, delivery, state.closing.signal)),
    );
    // Rounded down, so that the very next statement finds the lease over.
    await ctx.db.$executeRaw`
      UPDATE webhook_endpoints SET leased_until = date_trunc('milliseconds', now())
      WHERE organization_id = ${organizationId} AND id = ${id}`;
  } finally {
    state.busyEndpoints -= 1;
  }
}
