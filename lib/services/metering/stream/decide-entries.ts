import { fieldProblem, type Problem } from '@/lib/domain/errors';
import type { Verdict } from '@/lib/domain/metering/types';
import { isRejectedData } from '@/lib/infra/database/errors';
import type { Context } from '@/lib/services/context';
import { recordEvents } from '@/lib/services/metering/record-events';

const MAX_ENTRY_BYTES = 16 * 1024;
const OPERATOR = { caller: { type: 'service' }, organizationId: undefined } as const;
const utf8 = new TextDecoder('utf-8', { fatal: true });

const UNSTORABLE: Problem = { code: 'INTERNAL_ERROR', message: 'The event could not be stored.' };

export interface StreamEntry {
  entryId: string;
  event?: unknown;
  /** Set when it is malformed. */
  problem?: Problem;
  /** The organization's id or key, as the event names it. */
  customer: string;
}

/** An entry that may be acknowledged: it is committed, or refused for `problem`. */
export type Settled = Omit<StreamEntry, 'customer'>;

/** @param payload the `event` field: one event as JSON */
export function readEntry(entryId: string, payload: Buffer | undefined): StreamEntry {
  const read = readEvent(payload);
  const { organization_id, api_key } = (read.event ?? {}) as Record<string, unknown>;
  const customer = organization_id ?? api_key;
  return { entryId, ...read, customer: typeof customer === 'string' ? customer : '' };
}

/**
 * Decides entries in order as if the service key had sent them, waiting for no organization that
 * is held up. Throws when they should all be tried again.
 */
export async function decideEntries(
  ctx: Context,
  entries: StreamEntry[],
): Promise<{ settled: Settled[]; undecided: StreamEntry[] }> {
  const events = entries.flatMap(({ event, problem }) => (problem ? [] : [event]));
  const verdicts = (await recordEvents(ctx, OPERATOR, events, { partial: true })).values();
  const decided = entries.map((entry) =>
    entry.problem ? entry : settle(entry, verdicts.next().value),
  );
  const isUndecided = (at: number): boolean => decided[at]?.problem?.code === 'SERVICE_UNAVAILABLE';
  return {
    settled: decided.filter((_, at) => !isUndecided(at)),
    undecided: entries.filter((_, at) => isUndecided(at)),
  };
}

/** Decides one customer's entries. Those that it leaves out, or all if it throws, are tried again. */
export async function decidePatiently(ctx: Context, entries: StreamEntry[]): Promise<Settled[]> {
  const verdicts = await unlessRejected(ctx, entries);
  if (verdicts) return entries.map((entry, at) => settle(entry, verdicts[at]));

  // An entry is at fault only if Postgres rejects it both before and after it has taken another.
  const settled: Settled[] = [];
  const suspects: StreamEntry[] = [];
  let othersAreStored = false;
  for (const entry of entries) {
    const [verdict] = (await unlessRejected(ctx, [entry])) ?? [];
    if (verdict) settled.push(settle(entry, verdict));
    else suspects.push(entry);
    othersAreStored ||= verdict?.status === 'accepted';
  }
  if (suspects.length > 0) {
    const entryIds = suspects.slice(0, 10).map(({ entryId }) => entryId);
    ctx.log.error({ entryIds }, 'Postgres rejects these stream entries.');
  }
  for (const entry of othersAreStored ? suspects : []) {
    const [verdict] = (await unlessRejected(ctx, [entry])) ?? [];
    settled.push(verdict ? settle(entry, verdict) : { ...entry, problem: UNSTORABLE });
  }
  return settled;
}

function unlessRejected(ctx: Context, entries: StreamEntry[]): Promise<Verdict[] | undefined> {
  const events = entries.map(({ event }) => event);
  return recordEvents(ctx, OPERATOR, events).catch((error: unknown) => {
    if (!isRejectedData(error)) throw error;
    return undefined;
  });
}

function settle({ entryId, event }: StreamEntry, verdict: Verdict | undefined): Settled {
  return { entryId, event, problem: verdict?.status === 'refused' ? verdict.problem : undefined };
}

function readEvent(payload: Buffer | undefined): { event?: unknown; problem?: Problem } {
  const malformed = (reason: string): { problem: Problem } => ({
    problem: fieldProblem('event', reason),
  });
  if (!payload) return malformed('is required: a field that holds the event as JSON');
  if (payload.length > MAX_ENTRY_BYTES) return malformed(`has more than ${MAX_ENTRY_BYTES} bytes`);
  try {
    return { event: JSON.parse(utf8.decode(payload)) };
  } catch {
    // The parser's message would quote the text, which may hold a customer's key.
    return malformed('is not valid JSON in UTF-8');
  }
}
