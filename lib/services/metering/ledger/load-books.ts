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
import { readCounter, readDate, readNanos, readPeriod, type AsJson, type CounterRow } from './rows';

type TermsRow = StoredTerms & { suspendedAt: string | null; until?: string };

interface BookRow extends TermsRow, Pick<BookState, 'budget'> {
  id: string;
  createdAt: string;
  pastTerms: TermsRow[] | null;
  periods: AsJson<PeriodRecord>[] | null;
  counters: CounterRow[] | null;
  events: AsJson<StoredEvent>[] | null;
  holds: AsJson<Hold>[] | null;
  held: BookState['held'] | null;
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
    buckets: [LEVEL, ...footprint.days],
    operations: [...footprint.operations],
    earliest: footprint.earliest,
    late: footprint.late.length > 0,
  }));
  const [result] = await tx.$queryRaw<
    [{ version: number; since: Date | null; books: string | null }]
  >`
    SELECT version, since, (SELECT json_agg(book)::text FROM (
      SELECT o.id, o.plan_key AS "planKey", o.overrides, o.tenure, o.suspended_at AS "suspendedAt",
        o.created_at AS "createdAt", p.periods,
        (SELECT json_agg(t ORDER BY number) FROM (
          SELECT number, plan_key AS "planKey", overrides, tenure, suspended_at AS "suspendedAt", until
          FROM past_terms WHERE w.late AND organization_id = o.id AND until > w.earliest) t) AS "pastTerms",
        (SELECT to_json(b) FROM (
          SELECT cap_cents AS "capCents", hard_cap AS "hardCap",
            allow_soft_overage AS "allowSoftOverage", alert_email AS "alertEmail"
          FROM budgets WHERE organization_id = o.id) b) AS budget,
        (SELECT json_agg(c) FROM (
          SELECT bucket, meter_key AS "meterKey", units, billed_units AS "billedUnits",
            charge_nanos::text AS "chargeNanos", waived_nanos::text AS "waivedNanos", stretches
          FROM usage_counters WHERE organization_id = o.id AND bucket = ANY(w.buckets || p.ids)) c) AS counters,
        -- OFFSET 0 keeps this one probe of the key for each id, whatever the statistics say.
        (SELECT json_agg(e) FROM unnest(w.event_ids) wanted_id, LATERAL (
          SELECT id, meter_key AS "meterKey", operation, quantity, units, charge_nanos::text AS "chargeNanos",
            coalesce(waived_nanos, 0)::text AS "waivedNanos", occurred_at AS "occurredAt", timestamped, mode,
            success, duration_ms AS "durationMs",
            EXISTS (SELECT FROM usage_voids WHERE organization_id = o.id AND event_id = wanted_id OFFSET 0) AS voided
          FROM usage_events WHERE organization_id = o.id AND id = wanted_id OFFSET 0) e) AS events,
        (SELECT json_agg(h) FROM (
          SELECT id, meter_key AS "meterKey", operation, quantity, weight, mode, api_key_id AS "apiKeyId",
            cap_cents AS "capCents", by_operator AS "byOperator", "placing", status,
            settled_quantity AS "settledQuantity", expires_at AS "expiresAt"
          FROM holds WHERE cardinality(w.hold_ids) > 0 AND organization_id = o.id AND id = ANY(w.hold_ids)) h) AS holds,
        (SELECT json_agg(h) FROM (
          SELECT meter_key AS "meterKey", array_agg(id) AS ids,
            coalesce(sum(quantity * weight) FILTER (WHERE mode = 'live'), 0) AS live,
            coalesce(sum(quantity * weight) FILTER (WHERE mode = 'test'), 0) AS test
          FROM holds WHERE organization_id = o.id AND status = 'open' AND expires_at > ${now.toISOString()}::timestamptz
          GROUP BY meter_key) h) AS held,
        (SELECT json_agg(r) FROM (
          SELECT meter_key AS "meterKey", last_at AS "lastAt", minute_units AS "minuteUnits",
            hour_units AS "hourUnits"
          FROM rate_windows WHERE organization_id = o.id) r) AS "rateWindows",
        (SELECT json_agg(n) FROM (
          SELECT period_id AS "periodId", meter_key AS "meterKey", count(*),
            coalesce(json_agg(operation) FILTER (WHERE operation = ANY(w.operations)), '[]') AS known
          FROM usage_operations
          WHERE organization_id = o.id AND period_id = ANY(p.ids) AND cardinality(w.operations) > 0
          GROUP BY period_id, meter_key) n) AS operations,
        (SELECT json_agg(a) FROM (
          SELECT kind, meter_key AS "meterKey", bucket, threshold, "limit", used, round, lapsed FROM alerts WHERE organization_id = o.id AND bucket = ANY(w.buckets || p.ids)) a) AS alerts
      FROM json_to_recordset(${JSON.stringify(wanted)}::json) AS w(
        id text, event_ids text[], hold_ids text[], buckets text[], operations text[], earliest timestamptz, late boolean),
      LATERAL (SELECT * FROM organizations WHERE id = w.id OFFSET 0) o,
      -- Periods follow from the last stored one before them, so that comes too.
      LATERAL (
        SELECT json_agg(json_build_object('id', id, 'start', starts_at, 'end', ends_at, 'anchor', anchor,
            'closedAt', closed_at, 'interimCents', interim_cents)) AS periods, array_agg(id) AS ids
        FROM usage_periods WHERE organization_id = o.id AND id >= coalesce((
          SELECT id FROM usage_periods WHERE organization_id = o.id AND starts_at <= w.earliest
          ORDER BY id DESC LIMIT 1), '')) p
    ) book) AS books FROM catalog_state`;

  const sinceMs = result.since?.getTime() ?? 0;
  const catalog = {
    catalog: await catalogSince(ctx, tx, result.version),
    sinceMs,
    untilMs: Infinity,
  };
  const beforeLastEdit = [...footprints.values()].flatMap(({ late }) =>
    late.filter((at) => at.getTime() < sinceMs),
  );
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
