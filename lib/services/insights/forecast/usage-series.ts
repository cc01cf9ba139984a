import { A_YEAR_AGO, RECENT } from '@/lib/domain/forecast/history';
import type { DailySeries } from '@/lib/domain/forecast/project-period';
import { UsageBook } from '@/lib/domain/metering/usage-book';
import type { Moment } from '@/lib/domain/periods/moment';
import type { UsagePeriod } from '@/lib/domain/periods/period';
import { DAY_MS, type Day, type Span, dayOf, daysIn, floorTo } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import { addUpBy, type RollupRow, readRollups } from '@/lib/services/metering/ledger/read-rollups';

export type DayRow = RollupRow<'day' | 'periodId'>;

export interface Lookback {
  /** The two spans that the model reads. It never looks at the days between them. */
  recent: Span;
  aYearAgo: Span;
  /** Ending with today. */
  days: Day[];
  /** An amount for each of `days`. Usage dated ahead into the next period is left out. */
  amounts(rows: DayRow[], amountOf?: (row: DayRow) => number): number[];
  series(rows: DayRow[]): Record<keyof DailySeries, number[]>;
  dayFor(row: DayRow): Day;
}

/** @param firstDay counted from today, and so negative */
export function lookback({ now, period }: Moment, firstDay: number): Lookback {
  const startOf = (day: number): Date => new Date(floorTo(now, DAY_MS) + day * DAY_MS);
  const today = dayOf(now);
  const days = daysIn({ start: startOf(firstDay), end: startOf(1) });
  const positions = new Map(days.map((day, index) => [day, index]));
  // An event may be stamped minutes ahead, and so lie in tomorrow. It is used all the same.
  const dayFor = ({ day }: DayRow): Day => (day > today ? today : day);
  const amounts: Lookback['amounts'] = (rows, amountOf = ({ units }) => units) => {
    const totals = days.map(() => 0);
    for (const row of rows) {
      const index = positions.get(dayFor(row)) ?? 0;
      if (row.periodId <= period.id) totals[index] = (totals[index] ?? 0) + amountOf(row);
    }
    return totals;
  };
  return {
    recent: { start: startOf(RECENT.from), end: startOf(2) },
    aYearAgo: { start: startOf(A_YEAR_AGO.from), end: startOf(A_YEAR_AGO.to) },
    days,
    amounts,
    series: (rows) => ({
      daily: amounts(rows),
      own: amounts(rows.filter(({ periodId }) => periodId === period.id)),
    }),
    dayFor,
  };
}

/** One meter's day in one period. */
export type MeterDay = RollupRow<'meterKey' | 'day' | 'periodId'> & {
  /** The part of `units` that came from test keys. */
  testUnits: number;
};

export async function readMeterDays(
  ctx: Context,
  book: UsageBook,
  spans: (UsagePeriod | Span)[],
): Promise<MeterDay[]> {
  const { organizationId, catalog } = book;
  const meterKeys = catalog.meters.map(({ key }) => key);
  const read = async (
    apiKeyIds?: string[],
  ): Promise<RollupRow<'meterKey' | 'day' | 'periodId'>[]> => {
    const parts = spans.map((period) =>
      readRollups(ctx, { organizationId, meterKeys, period, apiKeyIds }, [
        'meterKey',
        'day',
        'periodId',
      ]),
    );
    return (await Promise.all(parts)).flat();
  };
  const [rows, testKeys] = await Promise.all([
    read(),
    ctx.db.apiKey.findMany({ where: { organizationId, test: true }, select: { id: true } }),
  ]);
  const keyOf = (row: (typeof rows)[number]): string =>
    `${row.meterKey} ${row.day} ${row.periodId}`;
  const tests = addUpBy(testKeys.length > 0 ? await read(testKeys.map(({ id }) => id)) : [], keyOf);
  return rows.map((row) => ({ ...row, testUnits: tests.get(keyOf(row))?.units ?? 0 }));
}

export function withoutTestUsage(rows: MeterDay[]): MeterDay[] {
  return rows.map((row) => ({ ...row, units: row.units - row.testUnits, testUnits: 0 }));
}
