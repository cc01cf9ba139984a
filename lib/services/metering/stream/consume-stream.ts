import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { BOUNDS } from '@/lib/domain/bounds';
import { newId } from '@/lib/infra/ids';
import { openRedis } from '@/lib/infra/redis';
import type { Context } from '@/lib/services/context';
import { decideEntries, type EntryRefusal, type StreamEntry } from './decide-entries';

export const EVENT_STREAM = 'headroom:events';
export const RESULT_STREAM = 'headroom:results';
export const CONSUMER_GROUP = 'headroom';

const KEPT_RESULTS = 100_000;
const BLOCK_MS = 500;
const RETRY_PAUSE_MS = 1000;

type RawEntry = [id: Buffer, fields: Buffer[] | null];

/**
 * Meters the events in a Redis stream, as one member of a consumer group. An entry is acknowledged
 * only after its commit, and its event's id makes a second delivery harmless.
 * @param reclaimAfterMs how long an entry may lie with another consumer before it is taken over
 */
export async function consumeStream(
  ctx: Context,
  redisUrl: string,
  { reclaimAfterMs = 30_000 } = {},
): Promise<{ stop(): Promise<void> }> {
  const redis = await openRedis(redisUrl, { commandTimeout: 10_000 });
  const consumer = newId('consumer');
  let stopping = false;

  const read = async (from: '0' | '>'): Promise<RawEntry[]> => {
    const reply = (await redis.callBuffer('XREADGROUP', [
      ...['GROUP', CONSUMER_GROUP, consumer, 'COUNT', BOUNDS.batchEvents, 'BLOCK', BLOCK_MS],
      ...['STREAMS', EVENT_STREAM, from],
    ])) as [stream: Buffer, entries: RawEntry[]][] | null;
    return reply?.[0]?.[1] ?? [];
  };

  const consume = async (): Promise<void> => {
    await ensureGroup(redis);
    while (!stopping) {
      const claim = [EVENT_STREAM, CONSUMER_GROUP, consumer, reclaimAfterMs, '0'];
      await redis.call('XAUTOCLAIM', [...claim, 'COUNT', BOUNDS.batchEvents, 'JUSTID']);
      // What is already ours comes first: reclaimed entries, and those of a failed attempt.
      const unfinished = await read('0');
      const entries = (unfinished.length > 0 ? unfinished : await read('>')).map(toEntry);
      if (entries.length > 0) await acknowledge(redis, entries, await decideEntries(ctx, entries));
    }
  };

  const running = (async () => {
    while (!stopping) {
      await consume().catch((err: unknown) => {
        ctx.log.warn({ err }, 'The event stream is paused, and will be tried again.');
        return sleep(RETRY_PAUSE_MS);
      });
    }
  })();

  return {
    async stop() {
      stopping = true;
      await running;
      redis.disconnect();
    },
  };
}

async function ensureGroup(redis: Redis): Promise<void> {
  await redis
    .xgroup('CREATE', EVENT_STREAM, CONSUMER_GROUP, '0', 'MKSTREAM')
    .catch((error: Error) => {
      if (!error.message.startsWith('BUSYGROUP')) throw error;
    });
}

function toEntry([id, fields]: RawEntry): StreamEntry {
  const at = fields?.findIndex((name, index) => index % 2 === 0 && String(name) === 'event') ?? -1;
  return { entryId: String(id), payload: at < 0 ? undefined : fields?.[at + 1] };
}

/** In one Redis transaction, so that no refusal is acknowledged without its result. */
async function acknowledge(
  redis: Redis,
  entries: StreamEntry[],
  refusals: EntryRefusal[],
): Promise<void> {
  const transaction = redis.multi();
  for (const { entryId, event, problem } of refusals) {
    const { id, organization_id } = (event ?? {}) as Record<string, unknown>;
    const fields = {
      entry_id: entryId,
      id,
      organization_id,
      code: problem.code,
      message: problem.message,
    };
    const given = Object.entries(fields).filter(([, value]) => typeof value === 'string');
    transaction.xadd(
      RESULT_STREAM,
      'MAXLEN',
      '~',
      KEPT_RESULTS,
      '*',
      ...(given.flat() as string[]),
    );
  }
  transaction.xack(EVENT_STREAM, CONSUMER_GROUP, ...entries.map(({ entryId }) => entryId));
  const failure = (await transaction.exec())?.find(([error]) => error)?.[0];
  if (failure) throw failure;
}
