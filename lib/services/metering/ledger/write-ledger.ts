import type { Counter, Entry } from '@/lib/domain/metering/counters';
import type { DayTotal, HourTotal } from '@/lib/domain/metering/rollups';
import type { LedgerEvent } from '@/lib/domain/metering/types';
import type { DayCharge } from '@/lib/domain/metering/voids';
import { arrayLiteral } from '@/lib/infra/database/array-literal';
import type { Transaction } from '@/lib/infra/database/types';
import { writeNanos } from './rows';

type Owned<Row> = Row & { organizationId: string };

interface LedgerChanges {
  events: LedgerEvent[];
  /** Each event's organization. */
  owners: string[];
  entries: Owned<Entry & { shares?: DayCharge[] }>[];
  /** These replace what is stored, and the rollups add to it. */
  counters: Owned<Counter>[];
  days: Owned<DayTotal>[];
  hours: Owned<HourTotal>[];
}

/** Facts, entries, counters and both rollups, in one statement. */
export async function writeLedger(
  tx: Transaction,
  now: Date,
  { events, owners, entries, counters, days, hours }: LedgerChanges,
): Promise<void> {
  type Pick = Parameters<typeof arrayLiteral<LedgerEvent>>[1];
  const column = (pick: Pick): string => arrayLiteral(events, pick);
  // Most batches have nothing in these columns, and Postgres pads a short array with nulls.
  const sparse = (pick: Pick): string =>
    events.some((event) => pick(event) !== null) ? column(pick) : '{}';
  const entriesJson = JSON.stringify(
    entries.map((entry) => ({ ...writeNanos(entry), shares: entry.shares?.map(writeNanos) })),
  );
  const countersJson = JSON.stringify(
    counters.map((counter) => ({
      ...writeNanos(counter),
      stretches: counter.stretches.map(writeNanos),
    })),
  );
  const nowText = now.toISOString();
  // It begins with `PREPARED`, which a template cannot splice in.
  await tx.$executeRaw`/* prepared */
    WITH facts AS (
      INSERT INTO usage_events (organization_id, id, meter_key, operation, quantity, units,
        billed_units, charge_nanos, waived_nanos, period_id, stretch, mode, api_key_id, import_id, success,
        duration_ms, timestamped, occurred_at, recorded_at)
      SELECT organization_id, id, meter_key, operation, quantity, units, billed_units, charge_nanos,
        waived_nanos, period_id, stretch, mode, api_key_id, import_id, success, duration_ms,
        timestamped IS NOT NULL, coalesce(occurred_at, ${nowText}::timestamptz), ${nowText}::timestamptz
      FROM (SELECT
        unnest(${arrayLiteral(owners, (id) => id)}::text[]) AS organization_id,
        unnest(${column((event) => event.id)}::text[]) AS id,
        unnest(${column((event) => event.meterKey)}::text[]) AS meter_key,
        unnest(${column((event) => event.operation)}::text[]) AS operation,
        unnest(${column((event) => event.quantity)}::bigint[]) AS quantity,
        unnest(${column((event) => event.units)}::bigint[]) AS units,
        unnest(${column((event) => event.billedUnits)}::bigint[]) AS billed_units,
        unnest(${column((event) => event.chargeNanos)}::bigint[]) AS charge_nanos,
        unnest(${sparse((event) => event.waivedNanos || null)}::bigint[]) AS waived_nanos,
        unnest(${column((event) => event.periodId)}::text[]) AS period_id,
        unnest(${column((event) => event.stretch)}::int[]) AS stretch,
        unnest(${column((event) => event.mode)}::event_mode[]) AS mode,
        unnest(${column((event) => event.apiKeyId)}::text[]) AS api_key_id,
        unnest(${sparse((event) => event.importId)}::text[]) AS import_id,
        unnest(${sparse((event) => event.success)}::boolean[]) AS success,
        unnest(${sparse((event) => event.durationMs)}::int[]) AS duration_ms,
        unnest(${sparse((event) => event.timestamped || null)}::boolean[]) AS timestamped,
        unnest(${sparse(({ occurredAt }) => (occurredAt === now ? null : occurredAt.toISOString()))}::timestamptz[]) AS occurred_at
      ) given
    ), entries AS (
      INSERT INTO ledger_entries (organization_id, cause, period_id, bucket, meter_key, stretch, price, basis,
        units, billed_units, charge_nanos, waived_nanos, shares, recorded_at)
      SELECT *, ${nowText}::timestamptz FROM json_to_recordset(${entriesJson}::json) AS given(
        "organizationId" text, cause entry_cause, "periodId" text, bucket text, "meterKey" text, stretch int,
        price text, basis jsonb, units bigint, "billedUnits" bigint, "chargeNanos" bigint, "waivedNanos" bigint, shares jsonb)
    ), days AS (
      INSERT INTO usage_days AS d (organization_id, period_id, meter_key, day, operation, api_key_id, events,
        quantity, units, billed_units, charge_nanos, failed_quantity, timed_events, duration_ms)
      SELECT * FROM json_to_recordset(${JSON.stringify(days.map(writeNanos))}::json) AS given(
        "organizationId" text, "periodId" text, "meterKey" text, day date, operation text, "apiKeyId" text,
        events bigint, quantity bigint, units bigint, "billedUnits" bigint, "chargeNanos" bigint,
        "failedQuantity" bigint, "timedEvents" bigint, "durationMs" bigint)
      ON CONFLICT (organization_id, meter_key, day, operation, api_key_id, period_id) DO UPDATE SET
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
      SELECT * FROM json_to_recordset(${JSON.stringify(hours)}::json) AS given(
        "organizationId" text, "meterKey" text, hour timestamptz, units bigint)
      ON CONFLICT (organization_id, meter_key, hour) DO UPDATE SET units = h.units + excluded.units
    )
    INSERT INTO usage_counters (organization_id, bucket, meter_key, units, billed_units, charge_nanos, waived_nanos, stretches)
    SELECT * FROM json_to_recordset(${countersJson}::json) AS given(
      "organizationId" text, bucket text, "meterKey" text, units bigint, "billedUnits" bigint,
      "chargeNanos" bigint, "waivedNanos" bigint, stretches jsonb)
    ON CONFLICT (organization_id, bucket, meter_key) DO UPDATE SET
      units = excluded.units, billed_units = excluded.billed_units, charge_nanos = excluded.charge_nanos,
      waived_nanos = excluded.waived_nanos, stretches = excluded.stretches`;
}
