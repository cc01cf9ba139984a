import { NO_USAGE, type DayTotal, type UsageTotals } from '@/lib/domain/metering/rollups';
import { dayOf, daysIn, monthSpan, type Day, type Month, type Span } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';

type Dimension = Exclude<keyof DayTotal, keyof UsageTotals>;

export type RollupRow<By extends Dimension> = Record<By, string> & UsageTotals;

const FIELDS = Object.keys(NO_USAGE) as (keyof UsageTotals)[];

/** The daily rollup, summed in one query for each combination of `by` that has usage. */
export async function readRollups<By extends Dimension>(
  ctx: Context,
  scope: { organizationId: string; meterKeys: string[]; period: Span },
  by: By[],
): Promise<RollupRow<By>[]> {
  const { organizationId, meterKeys, period } = scope;
  const rows = await ctx.db.usageDay.groupBy({
    by: by as Dimension[],
    // Naming the meters lets the key narrow the scan to the period, however long the history.
    where: {
      organizationId,
      meterKey: { in: meterKeys },
      day: { gte: period.start, lt: period.end },
    },
    _sum: Object.fromEntries(FIELDS.map((field) => [field, true])) as Record<
      keyof UsageTotals,
      true
    >,
  });
  return rows.map(({ _sum, day, ...dimensions }) => ({
    ...({ ...dimensions, day: day && dayOf(day) } as Record<By, string>),
    events: Number(_sum.events),
    quantity: Number(_sum.quantity),
    units: Number(_sum.units),
    billedUnits: Number(_sum.billedUnits),
    chargeNanos: _sum.chargeNanos ?? 0n,
    failedQuantity: Number(_sum.failedQuantity),
    timedEvents: Number(_sum.timedEvents),
    durationMs: Number(_sum.durationMs),
  }));
}

export function addUp(rows: readonly UsageTotals[]): UsageTotals {
  const totals = { ...NO_USAGE };
  for (const row of rows) {
    for (const field of FIELDS) {
      if (field === 'chargeNanos') totals[field] += row[field];
      else totals[field] += row[field];
    }
  }
  return totals;
}

/** The rows' totals for each value of `pick`. */
export function addUpBy<Row extends UsageTotals>(
  rows: readonly Row[],
  pick: (row: Row) => string,
): Map<string, UsageTotals> {
  const totals = new Map<string, UsageTotals>();
  for (const row of rows) totals.set(pick(row), addUp([totals.get(pick(row)) ?? NO_USAGE, row]));
  return totals;
}

/** The month's days up to today; or to tomorrow, for an event stamped minutes ahead at midnight. */
export function daysSoFar(month: Month, now: Date, rows: readonly { day: Day }[]): Day[] {
  const last = rows.reduce((latest, { day }) => (day > latest ? day : latest), dayOf(now));
  return daysIn(monthSpan(month)).filter((day) => day <= last);
}

/** Most units first, and by key among equals, so that the order never flickers. */
export function ranked(totals: Map<string, UsageTotals>): [string, UsageTotals][] {
  return [...totals].sort(([a, x], [b, y]) => y.units - x.units || (a < b ? -1 : 1));
}
