import type { Payer, Prisma } from '@/lib/infra/database/types';
import { newId } from '@/lib/infra/ids';
import { sha256 } from '@/lib/infra/secrets';
import { isUndecided } from '@/lib/infra/stripe/errors';
import type { Actor } from '@/lib/services/accounts/caller';
import { withGateway, type Gateway } from '@/lib/services/billing/gateway';
import type { Context } from '@/lib/services/context';
import { renewLease, withLease, type Lease } from './lease';

/** One caller's exclusive turn to talk to Stripe about one organization. */
export interface Turn extends Gateway, Lease {
  ctx: Context;
  actor: Actor;
}

export const SYSTEM: Actor = { type: 'system' };

export function takeTurn<T>(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  work: (turn: Turn) => Promise<T>,
): Promise<T> {
  return withGateway(ctx, (gateway) =>
    withLease(ctx, organizationId, (lease) => work({ ...gateway, ...lease, ctx, actor })),
  );
}

export function readBillingAccount({ ctx, organizationId }: Turn): Promise<Payer> {
  return ctx.db.payer.findUniqueOrThrow({ where: { organizationId } });
}

export async function updateBillingAccount(
  turn: Turn,
  data: Prisma.PayerUpdateInput,
): Promise<Payer> {
  const { ctx, organizationId } = turn;
  await renewLease(ctx.db, turn);
  return ctx.db.payer.update({ where: { organizationId }, data });
}

/** Call it before changing anything at Stripe: if we die there, the next sweep repairs our copy. */
export function expectChange(turn: Turn): Promise<Payer> {
  return updateBillingAccount(turn, { syncDueAt: turn.ctx.clock.now() });
}

/**
 * Sends a request that must not take effect twice. A request that timed out may still be running
 * at Stripe when its retry finds nothing there, so the key stays the same until Stripe has given
 * a definite answer, or `basis`, the state that the decision rested on, is seen to have changed.
 */
export async function sendOnce<T>(
  turn: Turn,
  basis: unknown[],
  send: (idempotencyKey: string) => Promise<T>,
): Promise<T> {
  const { idempotencySeed } = await expectChange(turn);
  const reseed = (): Promise<unknown> =>
    updateBillingAccount(turn, { idempotencySeed: newId('seed') });
  // Stripe replays declines and its own errors too, so a new attempt needs a new key.
  return send(sha256(JSON.stringify([idempotencySeed, ...basis]))).catch(async (error: unknown) => {
    if (!isUndecided(error)) await reseed();
    throw error;
  });
}
