import { withRedis } from '@/lib/infra/redis';
import type { Context } from '@/lib/services/context';
import { LIMITS_CHANNEL } from '@/lib/services/accounts/notices/limits-changed';

/**
 * Limits change seldom, so each message takes a connection of its own. Nothing is queued in memory:
 * when Redis is away this fails, and the job is tried again.
 */
export async function publishLimits(ctx: Context, message: string): Promise<void> {
  const { redisUrl } = ctx.config;
  if (!redisUrl) throw new Error('Another instance has REDIS_URL set, and this worker does not.');
  await withRedis(redisUrl, (redis) => redis.publish(LIMITS_CHANNEL, message)).catch(
    (cause: Error) => {
      throw new Error(`Redis did not take the announcement: ${cause.message}`, { cause });
    },
  );
}
