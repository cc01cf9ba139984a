import { hash } from 'node:crypto';
import { Occurrences } from '@/lib/domain/import/occurrences';
import type { UsageRow } from '@/lib/domain/import/row-reader';
import { footprintOf, type Footprint } from '@/lib/domain/metering/decide';
import { admit, checkEvent, enter } from '@/lib/domain/metering/events';
import type { Command, UsageRequest, Verdict } from '@/lib/domain/metering/types';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { getOrCreate } from '@/lib/domain/records';
import { DAY_MS } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import { loadBooks } from '@/lib/services/metering/ledger/load-books';
import { isDerivedId } from './row-ids';

/** Enough of an organization's rows to load all that the rest will need. */
interface Reach {
  lastLine: number;
  /** The first and the last row of each day, and one of each operation. */
  rows: Map<string, UsageRequest>;
}

export interface Rehearsed {
  /** Only the status, for an id that came earlier in the same file. */
  verdict: Verdict | { status: 'duplicate' };
  /** As it stands after the row. */
  book: UsageBook;
}

/**
 * Decides a file's rows as an import would, in books that are never stored. It takes no lock, so
 * usage that arrives meanwhile is not seen. Show it every row with `expect` before the first `decide`.
 */
export class Rehearsal {
  private readonly reach = new Map<string, Reach>();
  private readonly books = new Map<string, UsageBook>();
  private readonly ids = new Occurrences();
  private readonly now: Date;

  constructor(private readonly ctx: Context) {
    this.now = ctx.clock.now();
  }

  expect({ organizationId, usage, line }: UsageRow): void {
    const reach = getOrCreate(this.reach, organizationId, () => ({ lastLine: 0, rows: new Map() }));
    reach.lastLine = line;
    const { rows } = reach;
    rows.set(`operation ${usage.operation}`, usage);
    const at = usage.timestamp;
    if (!at) return;
    const day = Math.floor(at.getTime() / DAY_MS);
    if (at <= (rows.get(`first ${day}`)?.timestamp ?? at)) rows.set(`first ${day}`, usage);
    if (at >= (rows.get(`last ${day}`)?.timestamp ?? at)) rows.set(`last ${day}`, usage);
  }

  async decide(rows: UsageRow[]): Promise<Rehearsed[]> {
    const named = new Map<string, UsageRequest[]>();
    for (const { organizationId, usage } of rows) {
      getOrCreate(named, organizationId, () => []).push(usage);
    }
    const unopened = [...named.keys()].filter((id) => !this.books.has(id));
    const opened = await this.load(
      unopened.map((id) => [id, [...(this.reach.get(id)?.rows.values() ?? [])]]),
    );
    for (const [id, book] of opened) this.books.set(id, book);
    // The running books know no ids, of which there may be millions.
    const stored = await this.load([...named]);
    return rows.map((row) => {
      const { organizationId: id, line } = row;
      const book = this.books.get(id) as UsageBook;
      if (line === this.reach.get(id)?.lastLine) this.books.delete(id);
      return { book, verdict: this.decideRow(row, stored.get(id) as UsageBook, book) };
    });
  }

  private decideRow(row: UsageRow, stored: UsageBook, book: UsageBook): Rehearsed['verdict'] {
    const { usage } = row;
    if (stored.findEvent(usage.id) || stored.openHoldIds.has(usage.id)) {
      return checkEvent(stored, usage);
    }
    if (this.cameBefore(row)) return { status: 'duplicate' };
    const measured = admit(book, usage);
    if ('status' in measured) return measured;
    // Under one id, and out of the changes, so that the book does not grow with the file.
    const verdict = enter(book, { ...usage, id: '' }, measured);
    book.changes.events.length = 0;
    return verdict;
  }

  private cameBefore({ organizationId, usage: { id } }: UsageRow): boolean {
    return !isDerivedId(id) && this.ids.count(hash('sha256', `${organizationId}\0${id}`)) > 1;
  }

  private async load(wanted: [string, UsageRequest[]][]): Promise<Map<string, UsageBook>> {
    if (wanted.length === 0) return new Map();
    const footprint = (requests: UsageRequest[]): Footprint =>
      footprintOf(
        requests.map((usage): Command => ({ type: 'record', usage })),
        this.now,
      );
    const footprints = new Map(wanted.map(([id, requests]) => [id, footprint(requests)]));
    return loadBooks(this.ctx, this.ctx.db, footprints, this.now);
  }
}
