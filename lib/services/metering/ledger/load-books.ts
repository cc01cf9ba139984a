import { LEVEL } from '@/lib/domain/metering/buckets';
import type { Footprint } from '@/lib/domain/metering/decide';
import type { TermsRecord } from '@/lib/domain/metering/terms-history';
import type { Hold, RateWindow, StoredEvent } from '@/lib/domain/metering/types';
import { UsageBook, type BookState } from '@/lib/domain/metering/usage-book';
import type { PeriodRecord } from '@/lib/domain/periods/timeline';
import type { StoredTerms } from '@/lib/domain/terms';
import type { Transaction } from '@/lib/infra/database/types';
import { catalogSince } from '@/lib/services/catalog/get-catalog';
import { catalogsAt } from '@/lib/services/catalog/past-catalogs';
import type { Context } from '@/lib/services/context';
import { booksQuery } from './books-query';
import { readCounter, readDate, readNanos, readPeriod, type AsJson, type CounterRow } from './rows';

type TermsRow = StoredTerms & { suspendedAt: string | null; until?: string };

interface BookRow extends TermsRow, Pick<BookState, 'budget'> {
  id: string;
  createdAt: string;
  pastTerms?: TermsRow[] | null;
  periods: AsJson<PeriodRecord>[] | null;
  counters: CounterRow[] | null;
  events?: AsJson<StoredEvent>[] | null;
  holds?: AsJson<Hold>[] | null;
  held: BookState['held'] | null;
  rateWindows: AsJson<RateWindow>[] | null;
  operations?: BookState['operations'] | null;
  alerts: BookState['alerts'] | null;
}

/**
 * Reads organizations in one statement, however many they are. To decide anything, lock them
 * first: this statement must begin after the lock is held, so that it sees the last holder's work.
 */
export async function loadBooks(
  ctx: Context,
  tx: Transaction,
  footprints: Map<string, Footprint>,
  now: Date,
): Promise<Map<string, UsageBook>> {
  const wanted = [...footprints].map(([id, footprint]) => ({
    id,
    event_ids: footprint.eventIds,
    hold_ids: footprint.holdIds,
    buckets: [LEVEL, ...footprint.days],
    operations: [...footprint.operations],
    earliest: footprint.earliest.toISOString(),
  }));
  const all = [...footprints.values()];
  const query = booksQuery({
    eventIds: all.some(({ eventIds }) => eventIds.length > 0),
    holdIds: all.some(({ holdIds }) => holdIds.length > 0),
    operations: all.some(({ operations }) => operations.size > 0),
    pastTerms: all.some(({ late }) => late.length > 0),
    pastPeriods: all.some(({ earliest }) => earliest < now),
  });
  const [result] = await tx.$queryRawUnsafe<
    [{ version: number; since: Date | null; books: string | null }]
  >(query, JSON.stringify(wanted), now.toISOString());

  const sinceMs = result.since?.getTime() ?? 0;
  const catalog = {
    catalog: await catalogSince(ctx, tx, result.version),
    sinceMs,
    untilMs: Infinity,
  };
  const beforeLastEdit = all.flatMap(({ late }) => late.filter((at) => at.getTime() < sinceMs));
  const pastCatalogs = beforeLastEdit.length > 0 ? await catalogsAt(ctx, tx, beforeLastEdit) : [];
  const rows = JSON.parse(result.books ?? '[]') as BookRow[];
  return new Map(
    rows.map((row) => {
      const history = {
        createdAtMs: Date.parse(row.createdAt),
        present: readTerms(row),
        past: (row.pastTerms ?? []).map(readTerms),
        catalog,
        pastCatalogs,
      };
      return [row.id, new UsageBook(now, readState(row, history))];
    }),
  );
}

function readTerms({ planKey, overrides, tenure, suspendedAt, until }: TermsRow): TermsRecord {
  const untilMs = until ? Date.parse(until) : Infinity;
  return { planKey, overrides, tenure, suspendedAt: readDate(suspendedAt), untilMs };
}

function readState(row: BookRow, history: BookState['history']): BookState {
  return {
    organizationId: row.id,
    history,
    budget: row.budget,
    periods: (row.periods ?? []).map(readPeriod),
    counters: (row.counters ?? []).map(readCounter),
    events: (row.events ?? []).map((event) => ({
      ...readNanos(event),
      occurredAt: new Date(event.occurredAt),
    })),
    holds: (row.holds ?? []).map((hold) => ({ ...hold, expiresAt: new Date(hold.expiresAt) })),
    held: row.held ?? [],
    rateWindows: (row.rateWindows ?? []).map((window) => ({
      ...window,
      lastAt: new Date(window.lastAt),
    })),
    operations: row.operations ?? [],
    alerts: row.alerts ?? [],
  };
}
