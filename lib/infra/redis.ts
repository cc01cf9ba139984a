import type { Redis, RedisOptions } from 'ioredis';

const TIMEOUT_MS = 5000;

/** Reconnects by itself. Nothing is queued in memory: while Redis is away, each command fails. */
export async function openRedis(
  url: string,
  options: Omit<RedisOptions, 'replyMapping'> = {},
): Promise<Redis> {
  const { Redis } = await import('ioredis');
  const redis = new Redis(url, {
    protocol: 2,
    maxRetriesPerRequest: 0,
    connectTimeout: TIMEOUT_MS,
    commandTimeout: TIMEOUT_MS,
    ...options,
  });
  // A failed command reports the outage.
  return redis.on('error', () => {});
}

/** Does the work on a connection of its own, tried once. A failure's message gives the reason. */
export async function withRedis<T>(url: string, work: (redis: Redis) => Promise<T>): Promise<T> {
  const redis = await openRedis(url, { lazyConnect: true, retryStrategy: null });
  // `connect` only says that the connection closed; the reason comes as an event.
  let reason: Error | undefined;
  redis.on('error', (error: Error) => (reason ??= error));
  try {
    await redis.connect();
    return await work(redis);
  } catch (error) {
    throw reason ?? error;
  } finally {
    redis.disconnect();
  }
}
