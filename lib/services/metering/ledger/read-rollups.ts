import { latestUsageAt } from '@/lib/domain/metering/holds';
import { NO_USAGE, type DayTotal, type UsageTotals } from '@/lib/domain/metering/rollups';
import type { UsagePeriod } from '@/lib/domain/periods/period';
import { getOrCreate } from '@/lib/domain/records';
import { DAY_MS, dayOf, daysIn, type Day, type Span } from '@/lib/domain/time';
import { mapInTurns } from '@/lib/infra/take-turns';
import type { Context } from '@/lib/services/context';

type Dimension = Exclude<keyof DayTotal, keyof UsageTotals>;

export type RollupRow<By extends Dimension> = Record<By, string> & UsageTotals;

const COLUMNS: Record<Dimension, string> = {
  periodId: 'period_id',
  meterKey: 'meter_key',
  day: 'day',
  operation: 'operation',
  apiKeyId: 'api_key_id',
};
const PAGE_ROWS = 2000;

/**
 * The daily rollup, summed in one query for each combination of `by` that has usage.
 * @param scope its `period` is a usage period, or else a span of whole days
 */
export async function readRollups<By extends Dimension>(
  ctx: Context,
  scope: {
    organizationId: string;
    meterKeys: string[];
    period: UsagePeriod | Span;
    apiKeyIds?: string[];
  },
  by: By[],
): Promise<RollupRow<By>[]> {
  const { organizationId, meterKeys, period, apiKeyIds = null } = scope;
  const dimensions = by.map((name) => COLUMNS[name]).join(', ');
  // As pages of JSON: Prisma would take half a second, in one piece, over a thousand operations.
  // Naming the meters lets the key narrow the scan to the period, however long the history.
  const pages = await ctx.db.$queryRawUnsafe<{ rows: string }[]>(
    `SELECT json_agg(totals)::text AS rows FROM (
       SELECT row_number() OVER () / ${PAGE_ROWS} AS page, json_build_array(
         sum(events), sum(quantity), sum(units), sum(billed_units), sum(charge_nanos)::text,
         sum(failed_quantity), sum(timed_events), sum(duration_ms), ${dimensions}) AS totals
       FROM usage_days
       WHERE organization_id = $1 AND meter_key = ANY($2::text[])
         AND day >= $3::date AND day < $4::date
          AND period_id = coalesce($5, period_id)
        AND ($6::text[] IS NULL OR api_key_id = ANY($6))
       GROUP BY ${dimensions} HAVING sum(events) > 0 OR sum(charge_nanos) > 0) summed
     GROUP BY page`,
    organizationId,
    meterKeys,
    dayOf(period.start),
    dayOf('id' in period ? new Date(latestUsageAt(period.end).getTime() + DAY_MS) : period.end),
    'id' in period ? period.id : null,
    apiKeyIds,
  );
  const parsed = await mapInTurns(pages, ({ rows }) =>
    (JSON.parse(rows) as unknown[][]).map((values) => toRow(values, by)),
  );
  return parsed.flat();
}

function toRow<By extends Dimension>(values: unknown[], by: By[]): RollupRow<By> {
  const row: Record<string, unknown> = {
    events: values[0],
    quantity: values[1],
    units: values[2],
    billedUnits: values[3],
    chargeNanos: BigInt(values[4] as string),
    failedQuantity: values[5],
    timedEvents: values[6],
    durationMs: values[7],
  };
  by.forEach((name, index) => (row[name] = values.at(index - by.length)));
  return row as RollupRow<By>;
}

export function addUp(rows: readonly UsageTotals[]): UsageTotals {
  return rows.reduce(addTo, { ...NO_USAGE });
}

/** The rows' totals for each value of `pick`. */
export function addUpBy<Row extends UsageTotals>(
  rows: readonly Row[],
  pick: (row: Row) => string,
): Map<string, UsageTotals> {
  const totals = new Map<string, UsageTotals>();
  const none = (): UsageTotals => ({ ...NO_USAGE });
  for (const row of rows) addTo(getOrCreate(totals, pick(row), none), row);
  return totals;
}

/** Field by field, which is much faster than a loop over their names. */
function addTo(totals: UsageTotals, row: UsageTotals): UsageTotals {
  totals.events += row.events;
  totals.quantity += row.quantity;
  totals.units += row.units;
  totals.billedUnits += row.billedUnits;
  totals.chargeNanos += row.chargeNanos;
  totals.failedQuantity += row.failedQuantity;
  totals.timedEvents += row.timedEvents;
  totals.durationMs += row.durationMs;
  return totals;
}

/** The period's days up to today; or to tomorrow, for an event stamped minutes ahead at midnight. */
export function daysSoFar(period: Span, now: Date, rows: readonly { day: Day }[]): Day[] {
  const last = rows.reduce((latest, { day }) => (day > latest ? day : latest), dayOf(now));
  const own = new Set([...daysIn(period), ...rows.map(({ day }) => day)]);
  return [...own].filter((day) => day <= last).sort();
}

/** Most units first, and by key among equals, so that the order never flickers. */
export function ranked(totals: Map<string, UsageTotals>): [string, UsageTotals][] {
  return [...totals].sort(([a, x], [b, y]) => y.units - x.units || (a < b ? -1 : 1));
}
