// Ids are stored for good: a change to how they are made here would count files twice.
import { hash } from 'node:crypto';
import { columnKey } from '@/lib/domain/csv/column-key';
import type { Layout } from '@/lib/domain/import/layout';
import { Occurrences } from '@/lib/domain/import/occurrences';
import { comparable } from '@/lib/domain/import/row-filter';
import type { RowRules, UsageRow } from '@/lib/domain/import/row-reader';

/** Starts an id made from the whole file and the row's place there. */
export const BY_FILE = 'imp_';
/** Starts an id made from the row alone. */
const BY_ROW = 'row_';

export function isDerivedId(id: string): boolean {
  return /^(imp|row)_[0-9a-f]{24}_\d+$/.test(id);
}

/** What a row means, whatever the way it was saved or the order of its columns. */
export function digestOf({ organizationId, usage, cells }: UsageRow, rules: RowRules): string {
  const { layout, options } = rules;
  const { id, meterKey, operation, quantity, timestamp } = usage;
  // With no time, the unread cells are all that can tell one day's file from the next.
  const when = timestamp?.getTime() ?? layout.unread.flatMap((at) => cells[at] || []).toSorted();
  const content: unknown[] = [organizationId, id, meterKey, operation, quantity, when];
  // An hour of one product is not the same hour of another, which a later filter may pick.
  const chosenBy = tellingFilters(layout).map((at) => comparable(cells[at] ?? ''));
  if (options.source || chosenBy.length > 0) content.push(options.source ?? '', chosenBy.sort());
  return hash('sha256', JSON.stringify(content)).slice(0, 24);
}

/** Equal rows of two files get the same id only if the files agree in this. */
export function idSchemeOf(layout: Layout): string {
  return JSON.stringify(
    tellingFilters(layout)
      .map((at) => columnKey(layout.names[at] ?? ''))
      .sort(),
  );
}

function tellingFilters({ filters, unread }: Layout): number[] {
  return filters.map(({ at }) => at).filter((at) => unread.includes(at));
}

/** Identifies a file by its rows' digests, in any order. */
export class Fingerprint {
  private sum = 0n;

  add(digest: string): void {
    this.sum += BigInt(`0x${digest}`);
  }

  toString(): string {
    return `${BY_FILE}${BigInt.asUintN(96, this.sum).toString(16).padStart(24, '0')}`;
  }
}

export interface IdRules {
  fingerprint: string;
  /** Whether this very file is already stored under ids of the whole file, as Headroom 1.0 made. */
  storedByFile: boolean;
  /** Whether equal times lie together. */
  inTimeOrder: boolean;
}

/**
 * Gives an id to each row that has none, in one pass over a file. A row with a time is known by
 * what it says and by how many equal rows came before it, so it has the same id in any file that
 * holds it. A row with no time could be any day's, and is known only as a part of its file.
 */
export function idGiver(rules: RowRules, ids: IdRules): (row: UsageRow) => void {
  const seen = new Occurrences();
  let place = 0;
  let lastMs: number | undefined;
  return (row) => {
    const { usage } = row;
    place += 1;
    if (usage.id) return;
    if (!usage.timestamp || ids.storedByFile) {
      usage.id = `${ids.fingerprint}_${place}`;
      return;
    }
    if (ids.inTimeOrder && usage.timestamp.getTime() !== lastMs) seen.clear();
    lastMs = usage.timestamp.getTime();
    const digest = digestOf(row, rules);
    usage.id = `${BY_ROW}${digest}_${seen.count(digest)}`;
  };
}
