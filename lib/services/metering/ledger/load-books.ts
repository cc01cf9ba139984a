import { UsageBook, type BookState } from '@/lib/domain/metering/usage-book';
import type { Footprint } from '@/lib/domain/metering/decide';
import type { Counter, Hold, LedgerEvent, RateWindow } from '@/lib/domain/metering/types';
import { isSuspended, termsOf } from '@/lib/domain/terms';
import type { Transaction } from '@/lib/infra/database/types';
import { catalogSince } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';

/** A row as JSON: times are text, and so are nano-dollars, which a JSON number would round. */
type AsJson<Row> = { [Key in keyof Row]: Row[Key] extends Date | bigint ? string : Row[Key] };

interface BookRow extends Pick<BookState, 'budget'> {
  id: string;
  planKey: string | null;
  overrides: unknown;
  tenure: unknown;
  suspendedAt: string | null;
  finalizedMonths: string[] | null;
  counters: AsJson<Counter>[] | null;
  events: AsJson<LedgerEvent>[] | null;
  holds: AsJson<Hold>[] | null;
  rateWindows: AsJson<RateWindow>[] | null;
  operations: BookState['operations'] | null;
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
    periods: [...footprint.periods],
    months: [...footprint.months],
    operations: [...footprint.operations],
  }));
  const [result] = await tx.$queryRaw<[{ version: number; books: string | null }]>`
    SELECT (SELECT version FROM catalog_state), json_agg(book)::text AS books FROM (
      SELECT o.id, o.plan_key AS "planKey", o.overrides, o.tenure, o.suspended_at AS "suspendedAt",
        (SELECT to_json(b) FROM (
          SELECT cap_cents AS "capCents", hard_cap AS "hardCap",
            allow_soft_overage AS "allowSoftOverage", alert_email AS "alertEmail"
          FROM budgets WHERE organization_id = o.id) b) AS budget,
        (SELECT json_agg(month) FROM statements
          WHERE organization_id = o.id AND month = ANY(w.months)) AS "finalizedMonths",
        (SELECT json_agg(c) FROM (
          SELECT period, meter_key AS "meterKey", units, billed_units AS "billedUnits",
            charge_nanos::text AS "chargeNanos"
          FROM usage_counters
          WHERE organization_id = o.id AND period = ANY(w.periods)) c) AS counters,
        -- OFFSET 0 keeps this one probe of the key for each id, whatever the statistics say.
        (SELECT json_agg(e) FROM unnest(w.event_ids) event_id, LATERAL (
          SELECT id, meter_key AS "meterKey", operation, quantity, units,
            billed_units AS "billedUnits", charge_nanos::text AS "chargeNanos",
            occurred_at AS "occurredAt", timestamped, mode, api_key_id AS "apiKeyId", success,
            duration_ms AS "durationMs"
          FROM usage_events WHERE organization_id = o.id AND id = event_id OFFSET 0) e) AS events,
        (SELECT json_agg(h) FROM (
          SELECT id, meter_key AS "meterKey", operation, quantity, weight, mode,
            api_key_id AS "apiKeyId", cap_cents AS "capCents", status,
            settled_quantity AS "settledQuantity", expires_at AS "expiresAt"
          FROM (
            SELECT * FROM holds WHERE organization_id = o.id AND status = 'open'
              AND expires_at > ${now.toISOString()}::timestamptz
            UNION SELECT * FROM holds WHERE organization_id = o.id AND id = ANY(w.hold_ids)
          ) holds) h) AS holds,
        (SELECT json_agg(r) FROM (
          SELECT meter_key AS "meterKey", last_at AS "lastAt", minute_units AS "minuteUnits",
            hour_units AS "hourUnits"
          FROM rate_windows WHERE organization_id = o.id) r) AS "rateWindows",
        (SELECT json_agg(n) FROM (
          SELECT month, meter_key AS "meterKey", count(*),
            coalesce(json_agg(operation) FILTER (WHERE operation = ANY(w.operations)), '[]') AS known
          FROM usage_operations
          WHERE organization_id = o.id AND month = ANY(w.months) AND cardinality(w.operations) > 0
          GROUP BY month, meter_key) n) AS operations,
        (SELECT json_agg(a) FROM (
          SELECT kind, meter_key AS "meterKey", period, threshold, "limit", used
          FROM alerts WHERE organization_id = o.id AND period = ANY(w.periods)) a) AS alerts
      FROM json_to_recordset(${JSON.stringify(wanted)}::json) AS w(
          id text, event_ids text[], hold_ids text[], periods text[], months text[], operations text[]),
        LATERAL (SELECT * FROM organizations WHERE id = w.id OFFSET 0) o
    ) book`;

  const catalog = await catalogSince(ctx, tx, result.version);
  const rows = JSON.parse(result.books ?? '[]') as BookRow[];
  return new Map(
    rows.map((row) => {
      const suspendedAt = row.suspendedAt === null ? null : new Date(row.suspendedAt);
      const state: BookState = {
        ...readBooks(row),
        terms: termsOf(catalog, row, now),
        suspended: isSuspended({ suspendedAt }, now),
      };
      return [row.id, new UsageBook(catalog, now, state)];
    }),
  );
}

function readBooks(row: BookRow): Omit<BookState, 'terms' | 'suspended'> {
  return {
    budget: row.budget,
    finalizedMonths: row.finalizedMonths ?? [],
    counters: (row.counters ?? []).map((counter) => ({
      ...counter,
      chargeNanos: BigInt(counter.chargeNanos),
    })),
    events: (row.events ?? []).map((event) => ({
      ...event,
      chargeNanos: BigInt(event.chargeNanos),
      occurredAt: new Date(event.occurredAt),
    })),
    holds: (row.holds ?? []).map((hold) => ({ ...hold, expiresAt: new Date(hold.expiresAt) })),
    rateWindows: (row.rateWindows ?? []).map((window) => ({
      ...window,
      lastAt: new Date(window.lastAt),
    })),
    operations: row.operations ?? [],
    alerts: row.alerts ?? [],
  };
}
