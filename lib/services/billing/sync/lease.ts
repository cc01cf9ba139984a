import { setTimeout as sleep } from 'node:timers/promises';
import pLimit, { type LimitFunction } from 'p-limit';
import { AppError } from '@/lib/domain/errors';
import { getOrCreate } from '@/lib/domain/records';
import type { Transaction } from '@/lib/infra/database/types';
import { newId } from '@/lib/infra/ids';
import { defineResource, type Context } from '@/lib/services/context';

/** A killed holder delays the next one by this long, which is less than anyone waits. */
const LEASE_SECONDS = 10;
const RENEW_EVERY_MS = 3000;
const LONGEST_WAIT_MS = 15_000;
const POLL_MS = 40;

export interface Lease {
  organizationId: string;
  token: string;
}

/** Callers in one process queue in memory, so that only the first of them polls the database. */
const queuesOf = defineResource(
  'billing-lease-queues',
  () => new Map<string, { limit: LimitFunction; callers: number }>(),
);

/**
 * Runs `work` while no one else, on any instance, works on this organization's billing. It is a
 * lease in a row and not a database lock: it holds no connection while Stripe answers, works
 * behind a transaction pooler, and never makes metering wait.
 */
export async function withLease<T>(
  ctx: Context,
  organizationId: string,
  work: (lease: Lease) => Promise<T>,
): Promise<T> {
  const deadlineMs = performance.now() + LONGEST_WAIT_MS;
  const queues = queuesOf(ctx);
  const queue = getOrCreate(queues, organizationId, () => ({ limit: pLimit(1), callers: 0 }));
  queue.callers++;
  return new Promise<T>((resolve, reject) => {
    // The caller ahead may be slow. One that gives up here finds its deadline past, and does nothing.
    const giveUp = setTimeout(() => reject(busy()), LONGEST_WAIT_MS + POLL_MS);
    queue
      .limit(async () => {
        clearTimeout(giveUp);
        return hold(ctx, await acquire(ctx, organizationId, deadlineMs), work);
      })
      .finally(() => {
        if (--queue.callers === 0) queues.delete(organizationId);
      })
      .then(resolve, reject);
  });
}

/** Throws if the lease has passed to someone else. In a transaction it then cannot, until the end. */
export async function renewLease(db: Transaction, { organizationId, token }: Lease): Promise<void> {
  const renewed = await db.$executeRaw`
    UPDATE billing_accounts SET lease_expires_at = now() + make_interval(secs => ${LEASE_SECONDS})
    WHERE organization_id = ${organizationId} AND lease_token = ${token}`;
  if (!renewed) throw busy();
}

async function acquire(ctx: Context, organizationId: string, deadlineMs: number): Promise<Lease> {
  const token = newId('lease');
  while (performance.now() < deadlineMs) {
    const taken = await ctx.db.$executeRaw`
      INSERT INTO billing_accounts AS a
        (organization_id, idempotency_seed, lease_token, lease_expires_at)
      VALUES (${organizationId}, ${newId('seed')}, ${token},
        now() + make_interval(secs => ${LEASE_SECONDS}))
      ON CONFLICT (organization_id) DO UPDATE
      SET lease_token = excluded.lease_token, lease_expires_at = excluded.lease_expires_at
      WHERE a.lease_token IS NULL OR a.lease_expires_at < now()`;
    if (taken) return { organizationId, token };
    await sleep(POLL_MS);
  }
  throw busy();
}

async function hold<T>(ctx: Context, lease: Lease, work: (lease: Lease) => Promise<T>): Promise<T> {
  const missed = (err: unknown): void => ctx.log.debug({ err }, 'A billing lease was not updated.');
  const timer = setInterval(() => void renewLease(ctx.db, lease).catch(missed), RENEW_EVERY_MS);
  try {
    return await work(lease);
  } finally {
    clearInterval(timer);
    await ctx.db.payer
      .updateMany({
        where: { organizationId: lease.organizationId, leaseToken: lease.token },
        data: { leaseToken: null, leaseExpiresAt: null },
      })
      .catch(missed);
  }
}

function busy(): AppError {
  const message = 'Another change to this subscription is still running. Try again shortly.';
  return new AppError('REQUEST_IN_PROGRESS', message, { retryAfterSeconds: 2 });
}
