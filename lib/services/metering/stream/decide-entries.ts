import { AppError, fieldProblem, type Problem } from '@/lib/domain/errors';
import { isTransientDatabaseError } from '@/lib/infra/database/errors';
import type { Context } from '@/lib/services/context';
import { recordEvents } from '@/lib/services/metering/record-events';

const MAX_ENTRY_BYTES = 16 * 1024;
const OPERATOR = { caller: { type: 'service' }, organizationId: undefined } as const;
const utf8 = new TextDecoder('utf-8', { fatal: true });

export interface StreamEntry {
  entryId: string;
  /** The `event` field: one event as JSON. */
  payload: Buffer | undefined;
}

export interface EntryRefusal {
  entryId: string;
  event?: unknown;
  problem: Problem;
}

/**
 * Decides entries in order as if the service key had sent them, and returns the refusals once the
 * rest are committed. Throws when they should all be tried again.
 */
export async function decideEntries(ctx: Context, entries: StreamEntry[]): Promise<EntryRefusal[]> {
  const read = entries.map(({ entryId, payload }) => ({ entryId, ...readEvent(payload) }));
  const readable = read.filter(({ problem }) => !problem);
  try {
    const verdicts = await recordEvents(
      ctx,
      OPERATOR,
      readable.map(({ event }) => event),
    );
    readable.forEach((entry, index) => {
      const verdict = verdicts[index];
      if (verdict?.status === 'refused') entry.problem = verdict.problem;
    });
    return read.flatMap(({ problem, ...entry }) => (problem ? [{ ...entry, problem }] : []));
  } catch (err) {
    if (err instanceof AppError || isTransientDatabaseError(err)) throw err;
    // One entry that can never be stored must not block the stream.
    if (entries.length > 1) {
      const refusals = [];
      for (const entry of entries) refusals.push(...(await decideEntries(ctx, [entry])));
      return refusals;
    }
    ctx.log.error({ err, entryId: entries[0]?.entryId }, 'A stream entry could not be stored.');
    const problem: Problem = { code: 'INTERNAL_ERROR', message: 'The event could not be stored.' };
    return read.map((entry) => ({ ...entry, problem }));
  }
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
