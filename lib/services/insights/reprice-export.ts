import { requireMeter } from '@/lib/domain/catalog/lookup';
import { quotaBucketOf } from '@/lib/domain/metering/buckets';
import { Counters } from '@/lib/domain/metering/counters';
import type { Stretch } from '@/lib/domain/metering/stretches';
import { stretchOfReleased } from '@/lib/domain/metering/voids';
import { nanosToDecimal } from '@/lib/domain/money';
import type { UsagePeriod } from '@/lib/domain/periods/period';
import { getOrCreate } from '@/lib/domain/records';
import { repricer } from '@/lib/domain/reports/reprice-events';
import { daysIn } from '@/lib/domain/time';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { readCounter, type CounterRow } from '@/lib/services/metering/ledger/rows';

/** What it takes to find an exported event's stretch. */
export interface Placed {
  meter: string;
  timestamp: string;
  units: string;
  sequence: string;
  event_mode: string;
  stretch: number | null;
  released: boolean;
}

type Reprice = (event: Placed) => { billed_units: string; charge_usd: string } | undefined;

/**
 * The present billed units and charge of events in a counter that a void has priced again.
 * Call what it returns once for each event, oldest first. It answers undefined for all others.
 */
export async function repricingAfterVoids(
  ctx: Context,
  organizationId: string,
  period: UsagePeriod,
): Promise<Reprice> {
  // A daily counter can lie in two periods, so a void on either side of the turn counts.
  const rows = await ctx.db.$queryRaw<CounterRow[]>`
    SELECT bucket, c.meter_key AS "meterKey", c.units::float8, c.billed_units::float8 AS "billedUnits",
      c.charge_nanos::text AS "chargeNanos", c.waived_nanos::text AS "waivedNanos", stretches
    FROM usage_counters c
    WHERE organization_id = ${organizationId} AND bucket = ANY(${[period.id, ...daysIn(period)]}::text[])
      AND (bucket, c.meter_key) IN (
        SELECT unnest(ARRAY[to_char(at, 'YYYY-MM-DD'), coalesce(period_id, to_char(at, 'YYYY-MM'))]), e.meter_key
        FROM usage_voids v, LATERAL (
          SELECT occurred_at AT TIME ZONE 'UTC' AS at, period_id, meter_key FROM usage_events
          WHERE organization_id = v.organization_id AND id = v.event_id OFFSET 0) e
        WHERE v.organization_id = ${organizationId})`;
  if (rows.length === 0) return () => undefined;

  const catalog = await getCatalog(ctx);
  const counters = new Counters(rows.map(readCounter));
  const repricers = new Map<Stretch, ReturnType<typeof repricer>>();
  return (event) => {
    if (event.event_mode !== 'live') return undefined;
    const bucket = quotaBucketOf(
      requireMeter(catalog, event.meter),
      period.id,
      new Date(event.timestamp),
    );
    const stretches = counters.find(bucket, event.meter)?.stretches ?? [];
    const position = event.released
      ? stretchOfReleased(stretches, Number(event.sequence))
      : event.stretch;
    const stretch = stretches[position ?? -1];
    if (!stretch?.basis.price) return undefined;
    const { billedUnits, chargeNanos } = getOrCreate(repricers, stretch, () => repricer(stretch))(
      Number(event.units),
    );
    return { billed_units: String(billedUnits), charge_usd: nanosToDecimal(chargeNanos) };
  };
}
