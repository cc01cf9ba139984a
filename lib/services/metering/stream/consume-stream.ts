import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { BOUNDS } from '@/lib/domain/bounds';
import { newId } from '@/lib/infra/ids';
import { openRedis } from '@/lib/infra/redis';
import type { Context } from '@/lib/services/context';
import { decideEntries, readEntry, type Settled, type StreamEntry } from './decide-entries';
import { SetAside } from './set-aside';

export const EVENT_STREAM = 'headroom:events';
export const RESULT_STREAM = 'headroom:results';
export const CONSUMER_GROUP = 'headroom';

const KEPT_RESULTS = 100_000;
const NEW_ENTRIES = '>';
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
  const stopping = new AbortController();
  const aside = new SetAside(ctx, (settled) => acknowledge(redis, settled), stopping.signal);

  const read = async (from: string): Promise<RawEntry[]> => {
    const reply = (await redis.callBuffer('XREADGROUP', [
      ...['GROUP', CONSUMER_GROUP, consumer, 'COUNT', BOUNDS.batchEvents, 'BLOCK', BLOCK_MS],
      ...['STREAMS', EVENT_STREAM, from],
    ])) as [stream: Buffer, entries: RawEntry[]][] | null;
    return reply?.[0]?.[1] ?? [];
  };

  let claimFrom = '0';
  /** Takes over entries that have lain too long, and says whether any is news to us. */
  const reclaim = async (): Promise<boolean> => {
    const [next, entryIds] = (await redis.call('XAUTOCLAIM', [
      ...[EVENT_STREAM, CONSUMER_GROUP, consumer, reclaimAfterMs, claimFrom],
      ...['COUNT', BOUNDS.batchEvents, 'JUSTID'],
    ])) as [string, string[]];
    claimFrom = next;
    return entryIds.some((entryId) => !aside.has(entryId));
  };

  const meter = async (entries: StreamEntry[]): Promise<void> => {
    const ready: StreamEntry[] = [];
    for (const entry of entries.filter(({ entryId }) => !aside.has(entryId))) {
      if (aside.isBehind(entry)) aside.add(entry);
      else ready.push(entry);
    }
    const { settled, undecided } = await decideEntries(ctx, ready);
    for (const entry of undecided) aside.add(entry);
    await acknowledge(redis, settled);
  };

  const consume = async (): Promise<void> => {
    await ensureGroup(redis);
    // What is already ours comes first: the entries of a failed attempt, and reclaimed ones.
    let from = '0';
    while (!stopping.signal.aborted) {
      if (aside.isFull)
        throw new Error('Too many entries wait for organizations that are held up.');
      if (from === NEW_ENTRIES && (await reclaim())) from = '0';
      const entries = (await read(from)).map(toEntry);
      await meter(entries);
      if (from !== NEW_ENTRIES) from = entries.at(-1)?.entryId ?? NEW_ENTRIES;
    }
  };

  const running = (async () => {
    while (!stopping.signal.aborted) {
      await consume().catch((err: unknown) => {
        ctx.log.warn({ err }, 'The event stream is paused, and will be tried again.');
        return sleep(RETRY_PAUSE_MS);
      });
    }
  })();

  return {
    async stop() {
      stopping.abort();
      await running;
      await aside.stopped();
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
  return readEntry(String(id), at < 0 ? undefined : fields?.[at + 1]);
}

/** In one Redis transaction, so that no refusal is acknowledged without its result. */
async function acknowledge(redis: Redis, entries: Settled[]): Promise<void> {
  if (entries.length === 0) return;
  const transaction = redis.multi();
  for (const { entryId, event, problem } of entries) {
    if (!problem) continue;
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
