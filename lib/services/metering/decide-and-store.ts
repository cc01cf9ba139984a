import { decide, footprintOf } from '@/lib/domain/metering/decide';
import { refuse, type Command, type Verdict } from '@/lib/domain/metering/types';
import { isTransientDatabaseError } from '@/lib/infra/database/errors';
import type { Transaction } from '@/lib/infra/database/types';
import { defineResource, type Context } from '@/lib/services/context';
import { loadBooks } from './ledger/load-books';
import { storeBooks } from './ledger/store-books';
import { assertNotFenced, SELECT_FENCED, type FenceTarget } from './usage-fence';

const NO_ORGANIZATION = refuse({ code: 'NOT_FOUND', message: 'No such organization.' });

/** Below this, a transaction's fixed cost outweighs its commands'. */
export const SMALL_GROUP_COMMANDS = 250;
/** Repeats and refusals come in runs, so after one wrong guess we stop guessing for a while. */
const CAREFUL_FOR_MS = 10_000;

const guessing = defineResource('new-id-guess', () => ({ resumesAtMs: 0 }));

/**
 * Decides and commits in one transaction. Looking up ids is a third of a large group's work in
 * Postgres and rarely finds one, so such a group is first tried as if all were new. If one is
 * not, the ledger's primary key rolls that attempt back.
 */
export async function decideAndStore(
  ctx: Context,
  commands: Map<string, Command[]>,
  whenLocked: 'wait' | 'skip',
): Promise<Map<string, Verdict[]>> {
  const attempt = (assumeNewIds: boolean): Promise<Map<string, Verdict[]>> =>
    ctx.db.$transaction(async (tx) => {
      const verdicts = await applyCommands(ctx, tx, commands, { whenLocked, assumeNewIds });
      // A refused event never meets the primary key, and might be a repeat.
      if (assumeNewIds && hasRefusal(verdicts)) throw new Error('The ids must be looked up.');
      return verdicts;
    });

  const all = [...commands.values()].flat();
  const guess = guessing(ctx);
  const worthGuessing =
    all.length >= SMALL_GROUP_COMMANDS &&
    performance.now() >= guess.resumesAtMs &&
    all.every(({ type }) => type === 'record');
  if (!worthGuessing) return attempt(false);
  return attempt(true).catch((error: unknown) => {
    if (isTransientDatabaseError(error)) throw error;
    guess.resumesAtMs = performance.now() + CAREFUL_FOR_MS;
    return attempt(false);
  });
}

function hasRefusal(verdicts: Map<string, Verdict[]>): boolean {
  return [...verdicts.values()].some((own) => own.some(({ status }) => status === 'refused'));
}

interface ApplyOptions {
  /** "skip" leaves an organization that someone else has locked out of the result. */
  whenLocked?: 'wait' | 'skip';
  /** Looks up no event ids. The verdicts then hold only if all are stored and none is refused. */
  assumeNewIds?: boolean;
}

/**
 * Decides each organization's commands in order and stores the result, inside the caller's
 * transaction. The verdicts count only once that commits.
 */
export async function applyCommands(
  ctx: Context,
  tx: Transaction,
  commands: Map<string, Command[]>,
  { whenLocked = 'wait', assumeNewIds = false }: ApplyOptions = {},
): Promise<Map<string, Verdict[]>> {
  const { locked, unknown, fenced } = await lock(tx, [...commands.keys()], whenLocked);
  const commandsOf = (id: string): Command[] => commands.get(id) ?? [];
  const verdicts = new Map<string, Verdict[]>(
    unknown.map((id) => [id, commandsOf(id).map(() => NO_ORGANIZATION)]),
  );
  if (locked.length === 0) return verdicts;
  if (fenced) assertNotFenced(locked.map(commandsOf), fenced);

  // Read under the lock, so that no event enters a month that closed while we waited.
  const now = ctx.clock.now();
  const footprints = new Map(locked.map((id) => [id, footprintOf(commandsOf(id), now)]));
  if (assumeNewIds) for (const footprint of footprints.values()) footprint.eventIds = [];
  const books = await loadBooks(ctx, tx, footprints, now);
  for (const [id, book] of books) {
    verdicts.set(
      id,
      commandsOf(id).map((command) => decide(book, command)),
    );
  }
  await storeBooks(ctx, tx, books, now);
  return verdicts;
}

async function lock(
  tx: Transaction,
  ids: string[],
  whenLocked: 'wait' | 'skip',
): Promise<{ locked: string[]; unknown: string[]; fenced?: FenceTarget[] | null }> {
  const rows = await tx.$queryRawUnsafe<{ id: string; fenced: FenceTarget[] | null }[]>(
    `SELECT id, (${SELECT_FENCED}) AS fenced FROM organizations WHERE id = ANY($1::text[])
     ${whenLocked === 'wait' ? 'ORDER BY id FOR NO KEY UPDATE' : 'FOR NO KEY UPDATE SKIP LOCKED'}`,
    ids,
  );
  const fenced = rows[0]?.fenced;
  const locked = rows.map(({ id }) => id);
  const missed = without(ids, rows);
  if (missed.length === 0 || whenLocked === 'wait') return { locked, unknown: missed, fenced };
  const busy = await tx.$queryRaw<{ id: string }[]>`
    SELECT id FROM organizations WHERE id = ANY(${missed}::text[])`;
  return { locked, unknown: without(missed, busy), fenced };
}

function without(ids: string[], rows: { id: string }[]): string[] {
  const excluded = new Set(rows.map(({ id }) => id));
  return ids.filter((id) => !excluded.has(id));
}
