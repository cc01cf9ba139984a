import { decide, footprintOf } from '@/lib/domain/metering/decide';
import { refuse, type Command, type Verdict } from '@/lib/domain/metering/types';
import type { Transaction } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';
import { loadBooks } from './ledger/load-books';
import { storeBooks } from './ledger/store-books';

const NO_ORGANIZATION = refuse({ code: 'NOT_FOUND', message: 'No such organization.' });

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
  const { locked, unknown } = await lock(tx, [...commands.keys()], whenLocked);
  const commandsOf = (id: string): Command[] => commands.get(id) ?? [];
  const verdicts = new Map<string, Verdict[]>(
    unknown.map((id) => [id, commandsOf(id).map(() => NO_ORGANIZATION)]),
  );
  if (locked.length === 0) return verdicts;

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
): Promise<{ locked: string[]; unknown: string[] }> {
  const rows = await (whenLocked === 'wait'
    ? tx.$queryRaw<{ id: string }[]>`
        SELECT id FROM organizations WHERE id = ANY(${ids}::text[]) ORDER BY id FOR NO KEY UPDATE`
    : tx.$queryRaw<{ id: string }[]>`
        SELECT id FROM organizations WHERE id = ANY(${ids}::text[]) FOR NO KEY UPDATE SKIP LOCKED`);
  const locked = rows.map(({ id }) => id);
  const missed = without(ids, rows);
  if (missed.length === 0 || whenLocked === 'wait') return { locked, unknown: missed };
  const busy = await tx.$queryRaw<{ id: string }[]>`
    SELECT id FROM organizations WHERE id = ANY(${missed}::text[])`;
  return { locked, unknown: without(missed, busy) };
}

function without(ids: string[], rows: { id: string }[]): string[] {
  const excluded = new Set(rows.map(({ id }) => id));
  return ids.filter((id) => !excluded.has(id));
}
