import { MINUTE_MS } from '@/lib/domain/time';
import { pauseAfter } from '@/lib/domain/webhooks/retries';
import type { WebhookDelivery, WebhookEndpoint } from '@/lib/infra/database/types';
import { enqueue, type JobType } from '@/lib/infra/jobs';
import { post, resolveHost, type Network, type Outcome } from '@/lib/infra/webhooks/post';
import { signatureHeaders } from '@/lib/infra/webhooks/signature';
import { defineResource, type Context } from '@/lib/services/context';

export const DISPATCH_WEBHOOKS: JobType<object> = { name: 'dispatch-webhooks' };

export const webhookNetwork = defineResource('webhook-network', ({ config }): Network => ({
  resolve: resolveHost,
  allowLoopback: config.authProvider === 'demo',
  timeoutMs: 10_000,
}));

/**
 * Sends a delivery once and records the outcome. Only one that is waiting for a retry gets another.
 * @param stop abandons the attempt, which then does not count
 */
export async function attemptDelivery(
  ctx: Context,
  endpoint: Pick<WebhookEndpoint, 'url' | 'secret'>,
  delivery: WebhookDelivery,
  stop?: AbortSignal,
): Promise<void> {
  if (stop?.aborted) return;
  const outcome = await send(ctx, endpoint, delivery, stop);
  const succeeded = outcome.error === null;
  if (stop?.aborted && !succeeded) return;
  const now = ctx.clock.now();
  const automatic = delivery.attempts - delivery.replays + 1;
  const pauseMs = !succeeded && delivery.nextAttemptAt ? pauseAfter(automatic) : undefined;
  const { organizationId, id } = delivery;
  await ctx.db.webhookDelivery.updateMany({
    // A failure must not undo a success that a replay has had meanwhile.
    where: { organizationId, id, ...(!succeeded && { status: delivery.status }) },
    data: {
      ...outcome,
      status: succeeded ? 'succeeded' : pauseMs ? 'pending' : 'failed',
      attempts: { increment: 1 },
      lastAttemptAt: now,
      ...(succeeded && { deliveredAt: delivery.deliveredAt ?? now }),
      nextAttemptAt: pauseMs ? new Date(now.getTime() + pauseMs) : null,
    },
  });
  // The sweep finds every retry, but only once a minute.
  if (pauseMs && pauseMs < MINUTE_MS) {
    await enqueue(ctx.db, DISPATCH_WEBHOOKS, {}, { delaySeconds: pauseMs / 1000 });
  }
}

/** Sends a delivery by hand. A failure is recorded, but changes neither its status nor its retries. */
export async function attemptReplay(
  ctx: Context,
  endpoint: Pick<WebhookEndpoint, 'url' | 'secret'>,
  delivery: WebhookDelivery,
): Promise<void> {
  const outcome = await send(ctx, endpoint, delivery);
  const now = ctx.clock.now();
  const { organizationId, id } = delivery;
  await ctx.db.webhookDelivery.updateMany({
    where: { organizationId, id },
    data: {
      ...outcome,
      attempts: { increment: 1 },
      replays: { increment: 1 },
      lastAttemptAt: now,
      ...(outcome.error === null && {
        status: 'succeeded',
        nextAttemptAt: null,
        deliveredAt: delivery.deliveredAt ?? now,
      }),
    },
  });
}

async function send(
  ctx: Context,
  { url, secret }: Pick<WebhookEndpoint, 'url' | 'secret'>,
  { eventId, body }: WebhookDelivery,
  stop?: AbortSignal,
): Promise<Outcome> {
  let headers: Record<string, string>;
  try {
    headers = signatureHeaders(ctx.vault.open(secret), eventId, body);
  } catch (err) {
    ctx.log.error({ err }, 'A webhook could not be signed.');
    const error = "The endpoint's secret cannot be read. Add the endpoint again.";
    return { responseStatus: null, durationMs: 0, error };
  }
  return post(webhookNetwork(ctx), { url, headers, body }, stop);
}
