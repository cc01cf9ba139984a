import { Redis } from 'ioredis';
import type { Context } from '@/lib/services/context';
import { LIMITS_CHANNEL } from '@/lib/services/events/limits-changed';

const TIMEOUT_MS = 5000;

/**
 * Limits change seldom, so each message takes a connection of its own. Nothing is queued in memory:
 * when Redis is away this fails, and the job is tried again.
 */
export async function publishLimits(ctx: Context, message: string): Promise<void> {
  const { redisUrl } = ctx.config;
  if (!redisUrl) throw new Error('Another instance has REDIS_URL set, and this worker does not.');
  const redis = new Redis(redisUrl, {
    lazyConnect: true,
    retryStrategy: () => null,
    connectTimeout: TIMEOUT_MS,
    commandTimeout: TIMEOUT_MS,
  });
  // `connect` only says that the connection closed; the reason comes as an event.
  let reason: Error | undefined;
  redis.on('error', (error: Error) => (reason ??= error));
  try {
    await redis.connect();
    await redis.publish(LIMITS_CHANNEL, message);
  } catch (cause) {
    const { message: why } = reason ?? (cause as Error);
    throw new Error(`Redis did not take the announcement: ${why}`, { cause });
  } finally {
    redis.disconnect();
  }
}
