import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { sumByDay, sumByHour } from '@/lib/domain/metering/rollups';
import type { LedgerEvent } from '@/lib/domain/metering/types';
import { arrayLiteral } from '@/lib/infra/database/array-literal';
import type { Transaction } from '@/lib/infra/database/types';
import { recordAlerts } from '@/lib/services/metering/alerts/record-alerts';
import type { Context } from '@/lib/services/context';

type Books = Map<string, UsageBook>;

/** Writes what the accounts' commands changed. The caller holds their locks. */
export async function storeBooks(
  ctx: Context,
  tx: Transaction,
  books: Books,
  now: Date,
): Promise<void> {
  await storeEvents(tx, books, now);
  await storeHolds(tx, books);
  await storeRateWindows(tx, books);
  const operations = rowsOf(books, ({ operations }) => operations);
  if (operations.length > 0) {
    await tx.usageOperation.createMany({ data: operations, skipDuplicates: true });
  }
  await recordAlerts(
    ctx,
    tx,
    rowsOf(books, ({ alerts }) => alerts),
  );
}

function rowsOf<Row>(
  books: Books,
  pick: (changes: UsageBook['changes']) => Iterable<Row>,
): (Row & { organizationId: string })[] {
  const rows = [];
  for (const [organizationId, { changes }] of books) {
    for (const row of pick(changes)) rows.push({ organizationId, ...row });
  }
  return rows;
}

function toJson(rows: object[]): string {
  return JSON.stringify(rows, (_key, value) => (typeof value === 'bigint' ? String(value) : value));
}

/** The ledger, the counters and both rollups, in one statement. */
async function storeEvents(tx: Transaction, books: Books, now: Date): Promise<void> {
  const events = [...books.values()].flatMap(({ changes }) => changes.events);
  if (events.length === 0) return;
  const owners = [...books].flatMap(([id, { changes }]) => changes.events.map(() => id));
  const column = (pick: Parameters<typeof arrayLiteral<LedgerEvent>>[1]): string =>
    arrayLiteral(events, pick);
  const days = rowsOf(books, ({ events }) => sumByDay(events));
  const hours = rowsOf(books, ({ events }) => sumByHour(events));
  const counters = rowsOf(books, ({ counters }) => counters);
  const nowText = now.toISOString();
  await tx.$executeRaw`
    WITH ledger AS (
      INSERT INTO usage_events (organization_id, id, meter_key, operation, quantity, units,
        billed_units, charge_nanos, mode, api_key_id, success, duration_ms, timestamped,
        occurred_at, recorded_at)
      SELECT organization_id, id, meter_key, operation, quantity, units, billed_units, charge_nanos,
        mode, api_key_id, success, duration_ms, given_at IS NOT NULL,
        coalesce(given_at, ${nowText}::timestamptz), ${nowText}::timestamptz
      FROM (SELECT
        unnest(${arrayLiteral(owners, (id) => id)}::text[]) AS organization_id,
        unnest(${column((event) => event.id)}::text[]) AS id,
        unnest(${column((event) => event.meterKey)}::text[]) AS meter_key,
        unnest(${column((event) => event.operation)}::text[]) AS operation,
        unnest(${column((event) => event.quantity)}::bigint[]) AS quantity,
        unnest(${column((event) => event.units)}::bigint[]) AS units,
        unnest(${column((event) => event.billedUnits)}::bigint[]) AS billed_units,
        unnest(${column((event) => event.chargeNanos)}::bigint[]) AS charge_nanos,
        unnest(${column((event) => event.mode)}::event_mode[]) AS mode,
        unnest(${column((event) => event.apiKeyId)}::text[]) AS api_key_id,
        unnest(${column((event) => event.success)}::boolean[]) AS success,
        unnest(${column((event) => event.durationMs)}::int[]) AS duration_ms,
        unnest(${column((event) => (event.timestamped ? event.occurredAt.toISOString() : null))}::timestamptz[]) AS given_at
      ) given
    ), days AS (
      INSERT INTO usage_days AS d (organization_id, meter_key, day, operation, api_key_id, events,
        quantity, units, billed_units, charge_nanos, failed_quantity, timed_events, duration_ms)
      SELECT * FROM json_to_recordset(${toJson(days)}::json) AS given(
        "organizationId" text, "meterKey" text, day date, operation text, "apiKeyId" text,
        events bigint, quantity bigint, units bigint, "billedUnits" bigint, "chargeNanos" bigint,
        "failedQuantity" bigint, "timedEvents" bigint, "durationMs" bigint)
      ON CONFLICT (organization_id, meter_key, day, operation, api_key_id) DO UPDATE SET
        events = d.events + excluded.events,
        quantity = d.quantity + excluded.quantity,
        units = d.units + excluded.units,
        billed_units = d.billed_units + excluded.billed_units,
        charge_nanos = d.charge_nanos + excluded.charge_nanos,
        failed_quantity = d.failed_quantity + excluded.failed_quantity,
        timed_events = d.timed_events + excluded.timed_events,
        duration_ms = d.duration_ms + excluded.duration_ms
    ), hours AS (
      INSERT INTO usage_hours AS h (organization_id, meter_key, hour, units)
      SELECT * FROM json_to_recordset(${toJson(hours)}::json) AS given(
        "organizationId" text, "meterKey" text, hour timestamptz, units bigint)
      ON CONFLICT (organization_id, meter_key, hour) DO UPDATE SET units = h.units + excluded.units
    )
    INSERT INTO usage_counters (organization_id, period, meter_key, units, billed_units, charge_nanos)
    SELECT * FROM json_to_recordset(${toJson(counters)}::json) AS given(
      "organizationId" text, period text, "meterKey" text, units bigint, "billedUnits" bigint,
      "chargeNanos" bigint)
    ON CONFLICT (organization_id, period, meter_key) DO UPDATE SET
      units = excluded.units, billed_units = excluded.billed_units,
      charge_nanos = excluded.charge_nanos`;
}

async function storeHolds(tx: Transaction, books: Books): Promise<void> {
  const holds = rowsOf(books, ({ holds }) => holds);
  if (holds.length === 0) return;
  await tx.$executeRaw`
    INSERT INTO holds (organization_id, id, meter_key, operation, quantity, weight, mode,
      api_key_id, cap_cents, status, settled_quantity, expires_at)
    SELECT * FROM json_to_recordset(${toJson(holds)}::json) AS given(
      "organizationId" text, id text, "meterKey" text, operation text, quantity bigint, weight int,
      mode event_mode, "apiKeyId" text, "capCents" bigint, status hold_status,
      "settledQuantity" bigint, "expiresAt" timestamptz)
    ON CONFLICT (organization_id, id) DO UPDATE SET
      status = excluded.status, settled_quantity = excluded.settled_quantity`;
}

async function storeRateWindows(tx: Transaction, books: Books): Promise<void> {
  const windows = rowsOf(books, ({ rateWindows }) => rateWindows.values());
  if (windows.length === 0) return;
  await tx.$executeRaw`
    INSERT INTO rate_windows (organization_id, meter_key, last_at, minute_units, hour_units)
    SELECT * FROM json_to_recordset(${toJson(windows)}::json) AS given(
      "organizationId" text, "meterKey" text, "lastAt" timestamptz, "minuteUnits" bigint,
      "hourUnits" bigint)
    ON CONFLICT (organization_id, meter_key) DO UPDATE SET
      last_at = excluded.last_at, minute_units = excluded.minute_units,
      hour_units = excluded.hour_units`;
}
