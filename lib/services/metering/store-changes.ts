import type { Account } from '@/lib/domain/metering/account';
import type { Transaction } from '@/lib/infra/database/types';
import { recordAlerts } from '@/lib/services/alerts/record-alerts';
import type { Context } from '@/lib/services/context';

type Accounts = Map<string, Account>;

/** Writes what the accounts' commands changed. The caller holds their locks. */
export async function storeChanges(
  ctx: Context,
  tx: Transaction,
  accounts: Accounts,
  now: Date,
): Promise<void> {
  await storeEvents(tx, accounts, now);
  await storeHolds(tx, accounts);
  await storeRateWindows(tx, accounts);
  const operations = rowsOf(accounts, ({ operations }) => operations);
  if (operations.length > 0) {
    await tx.usageOperation.createMany({ data: operations, skipDuplicates: true });
  }
  await recordAlerts(
    ctx,
    tx,
    rowsOf(accounts, ({ alerts }) => alerts),
  );
}

function rowsOf<Row>(
  accounts: Accounts,
  pick: (changes: Account['changes']) => Iterable<Row>,
): (Row & { organizationId: string })[] {
  const rows = [];
  for (const [organizationId, { changes }] of accounts) {
    for (const row of pick(changes)) rows.push({ organizationId, ...row });
  }
  return rows;
}

/** One column as a Postgres array literal, which Prisma passes on without touching each value. */
function column<Row>(
  rows: Row[],
  pick: (row: Row) => string | number | bigint | boolean | null,
): string {
  const literals = rows.map((row) => {
    const value = pick(row);
    return typeof value === 'string' ? `"${value.replace(/["\\]/g, '\\$&')}"` : (value ?? 'NULL');
  });
  return `{${literals.join()}}`;
}

/** The ledger, the counters and both rollups, in one statement. */
async function storeEvents(tx: Transaction, accounts: Accounts, now: Date): Promise<void> {
  const events = rowsOf(accounts, ({ events }) => events);
  if (events.length === 0) return;
  const counters = rowsOf(accounts, ({ counters }) => counters);
  const nowText = now.toISOString();
  await tx.$executeRaw`
    WITH event AS (
      INSERT INTO usage_events (organization_id, id, meter_key, operation, quantity, units,
        billed_units, charge_nanos, mode, api_key_id, success, duration_ms, timestamped,
        occurred_at, recorded_at)
      SELECT organization_id, id, meter_key, operation, quantity, units, billed_units, charge_nanos,
        mode, api_key_id, success, duration_ms, given_at IS NOT NULL,
        coalesce(given_at, ${nowText}::timestamptz), ${nowText}::timestamptz
      FROM unnest(
        ${column(events, (event) => event.organizationId)}::text[],
        ${column(events, (event) => event.id)}::text[],
        ${column(events, (event) => event.meterKey)}::text[],
        ${column(events, (event) => event.operation)}::text[],
        ${column(events, (event) => event.quantity)}::bigint[],
        ${column(events, (event) => event.units)}::bigint[],
        ${column(events, (event) => event.billedUnits)}::bigint[],
        ${column(events, (event) => event.chargeNanos)}::bigint[],
        ${column(events, (event) => event.mode)}::event_mode[],
        ${column(events, (event) => event.apiKeyId)}::text[],
        ${column(events, (event) => event.success)}::boolean[],
        ${column(events, (event) => event.durationMs)}::int[],
        ${column(events, (event) => (event.timestamped ? event.occurredAt.toISOString() : null))}::timestamptz[]
      ) AS given(organization_id, id, meter_key, operation, quantity, units, billed_units,
        charge_nanos, mode, api_key_id, success, duration_ms, given_at)
      RETURNING organization_id, meter_key, operation, api_key_id, quantity, units, billed_units,
        charge_nanos, occurred_at, success, duration_ms
    ), days AS (
      INSERT INTO usage_days AS d (organization_id, meter_key, day, operation, api_key_id, events,
        quantity, units, billed_units, charge_nanos, failed_quantity, timed_events, duration_ms)
      SELECT organization_id, meter_key, (occurred_at AT TIME ZONE 'UTC')::date, operation,
        api_key_id, count(*), sum(quantity), sum(units), sum(billed_units), sum(charge_nanos),
        coalesce(sum(quantity) FILTER (WHERE NOT success), 0), count(duration_ms),
        coalesce(sum(duration_ms), 0)
      FROM event GROUP BY 1, 2, 3, 4, 5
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
      SELECT organization_id, meter_key, date_bin('1 hour', occurred_at, 'epoch'), sum(units)
      FROM event GROUP BY 1, 2, 3
      ON CONFLICT (organization_id, meter_key, hour) DO UPDATE SET units = h.units + excluded.units
    )
    INSERT INTO usage_counters (organization_id, period, meter_key, units, billed_units, charge_nanos)
    SELECT * FROM unnest(
      ${column(counters, (counter) => counter.organizationId)}::text[],
      ${column(counters, (counter) => counter.period)}::text[],
      ${column(counters, (counter) => counter.meterKey)}::text[],
      ${column(counters, (counter) => counter.units)}::bigint[],
      ${column(counters, (counter) => counter.billedUnits)}::bigint[],
      ${column(counters, (counter) => counter.chargeNanos)}::bigint[])
    ON CONFLICT (organization_id, period, meter_key) DO UPDATE SET
      units = excluded.units, billed_units = excluded.billed_units,
      charge_nanos = excluded.charge_nanos`;
}

async function storeHolds(tx: Transaction, accounts: Accounts): Promise<void> {
  const holds = rowsOf(accounts, ({ holds }) => holds);
  if (holds.length === 0) return;
  await tx.$executeRaw`
    INSERT INTO holds (organization_id, id, meter_key, operation, quantity, weight, mode,
      api_key_id, cap_cents, status, settled_quantity, expires_at)
    SELECT * FROM json_to_recordset(${JSON.stringify(holds)}::json) AS given(
      "organizationId" text, id text, "meterKey" text, operation text, quantity bigint, weight int,
      mode event_mode, "apiKeyId" text, "capCents" bigint, status hold_status,
      "settledQuantity" bigint, "expiresAt" timestamptz)
    ON CONFLICT (organization_id, id) DO UPDATE SET
      status = excluded.status, settled_quantity = excluded.settled_quantity`;
}

async function storeRateWindows(tx: Transaction, accounts: Accounts): Promise<void> {
  const windows = rowsOf(accounts, ({ rateWindows }) => rateWindows.values());
  if (windows.length === 0) return;
  await tx.$executeRaw`
    INSERT INTO rate_windows (organization_id, meter_key, last_at, minute_units, hour_units)
    SELECT * FROM json_to_recordset(${JSON.stringify(windows)}::json) AS given(
      "organizationId" text, "meterKey" text, "lastAt" timestamptz, "minuteUnits" bigint,
      "hourUnits" bigint)
    ON CONFLICT (organization_id, meter_key) DO UPDATE SET
      last_at = excluded.last_at, minute_units = excluded.minute_units,
      hour_units = excluded.hour_units`;
}
