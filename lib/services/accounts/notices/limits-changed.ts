import type { Transaction } from '@/lib/infra/database/types';
import { enqueue, type JobType } from '@/lib/infra/jobs';
import type { Context } from '@/lib/services/context';
import { publishNotice, type LimitsChangeReason } from './publish-notice';

/** The name of both the Postgres and the Redis channel. */
export const LIMITS_CHANNEL = 'headroom_limits_changed';

export const PUBLISH_LIMITS_TO_REDIS: JobType<{ message: string }> = {
  name: 'publish-limits-to-redis',
};

/**
 * Tells outside consumers that cache limits. Headroom's own instances need no telling: they read
 * the terms in each metering transaction.
 * @param organizationId null when the change reaches every organization
 */
export async function announceLimitsChanged(
  ctx: Context,
  tx: Transaction,
  organizationId: string | null,
  reason: LimitsChangeReason,
): Promise<void> {
  const message = JSON.stringify({
    type: 'limits_changed',
    organization_id: organizationId,
    reason,
  });
  await tx.$executeRaw`SELECT pg_notify(${LIMITS_CHANNEL}, ${message})`;
  if (ctx.config.redisUrl) await enqueue(tx, PUBLISH_LIMITS_TO_REDIS, { message });
  await publishNotice(ctx, tx, { type: 'limits_changed', organizationId, data: { reason } });
}
