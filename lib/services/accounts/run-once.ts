import { AppError } from '@/lib/domain/errors';
import { DAY_MS } from '@/lib/domain/time';
import { longTransaction } from '@/lib/infra/database/deadlines';
import type { Context } from '@/lib/services/context';

/** An attempt that has not ended by then is taken to have died with its process. */
const ABANDONED_AFTER_SECONDS = 60;
const KEPT_FOR_MS = 7 * DAY_MS;

export interface IdempotentRequest {
  /** Empty for a request that concerns no one organization. */
  organizationId: string;
  key: string;
  fingerprint: string;
}

/**
 * Runs `work` unless it has already succeeded under this key, and then gives its first result.
 * A failure is not remembered, so the same key can be tried again after a decline or an outage.
 */
export async function runOnce<Result>(
  ctx: Context,
  { organizationId, key, fingerprint }: IdempotentRequest,
  work: () => Promise<Result>,
): Promise<{ result: Result; replayed: boolean }> {
  const where = { organizationId, key };
  const claimed = await ctx.db.$executeRaw`
    INSERT INTO idempotency_records AS r (organization_id, key, fingerprint, claimed_at, created_at)
    VALUES (${organizationId}, ${key}, ${fingerprint}, now(), ${ctx.clock.now()})
    ON CONFLICT (organization_id, key) DO UPDATE SET claimed_at = now()
    WHERE r.response IS NULL AND r.fingerprint = excluded.fingerprint
      AND r.claimed_at < now() - make_interval(secs => ${ABANDONED_AFTER_SECONDS})`;
  if (!claimed) {
    const record = await ctx.db.idempotencyRecord.findFirst({ where });
    if (record && record.fingerprint !== fingerprint) {
      throw new AppError('IDEMPOTENCY_CONFLICT', 'Idempotency-Key: was used for another request');
    }
    if (!record?.response) {
      const message = 'A request with this Idempotency-Key is still running.';
      throw new AppError('REQUEST_IN_PROGRESS', message, { retryAfterSeconds: 1 });
    }
    return { result: JSON.parse(ctx.vault.open(record.response)) as Result, replayed: true };
  }

  const result = await work().catch(async (error: unknown) => {
    await ctx.db.idempotencyRecord.deleteMany({ where });
    throw error;
  });
  const response = ctx.vault.seal(JSON.stringify(result));
  await ctx.db.idempotencyRecord.updateMany({ where, data: { response } });
  return { result, replayed: false };
}

export async function forgetOldRequests(ctx: Context): Promise<void> {
  const lt = new Date(ctx.clock.now().getTime() - KEPT_FOR_MS);
  await longTransaction(ctx.db, (tx) =>
    tx.idempotencyRecord.deleteMany({ where: { createdAt: { lt } } }),
  );
}
