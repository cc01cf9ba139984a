import { activeMeters, unknownMeterReason } from '@/lib/domain/catalog/lookup';
import { invalidField } from '@/lib/domain/errors';
import { forecastAccount, type Forecast, type MeterForecast } from '@/lib/domain/forecast/forecast';
import { A_YEAR_AGO } from '@/lib/domain/forecast/history';
import type { MeterUsage } from '@/lib/domain/forecast/project-meter';
import type { DailySeries } from '@/lib/domain/forecast/project-period';
import { stoppedDays } from '@/lib/domain/forecast/stopped-days';
import { hasRefusedTooLarge } from '@/lib/domain/metering/current-alerts';
import { ceilingOf } from '@/lib/domain/metering/stops';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { centsToNanos } from '@/lib/domain/money';
import type { PeriodId } from '@/lib/domain/periods/period';
import { explainAllowance, withheldOf } from '@/lib/domain/portal/explain-allowance';
import { daySpan } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import { readTimeline } from '@/lib/services/metering/periods/read-periods';
import { readBook } from '@/lib/services/metering/read-book';
import { addUpBy } from '@/lib/services/metering/ledger/read-rollups';
import { lookback, type MeterDay, readMeterDays, withoutTestUsage } from './usage-series';

/** Every active meter in the catalog's order, and spend. */
export async function getForecast(ctx: Context, organizationId: string): Promise<Forecast> {
  return forecastFor(ctx, await readBook(ctx, organizationId));
}

export async function getMeterForecast(
  ctx: Context,
  organizationId: string,
  meterKey: string,
): Promise<MeterForecast> {
  const book = await readBook(ctx, organizationId);
  const { meters } = await forecastFor(ctx, book);
  const forecast = meters.find(({ meter }) => meter.key === meterKey);
  if (!forecast) throw invalidField('meter', unknownMeterReason(book.catalog, meterKey));
  return forecast;
}

export async function forecastFor(ctx: Context, book: UsageBook): Promise<Forecast> {
  const { now, period } = book;
  const past = lookback(book, A_YEAR_AGO.from);
  const [rows, timeline] = await Promise.all([
    readMeterDays(ctx, book, [past.recent, past.aYearAgo]),
    readTimeline(ctx.db, book.organizationId),
  ]);

  // A day that two periods share counts toward the later one's limits.
  const periodIds = past.days.map(
    (day) => timeline.at(new Date(Math.min(daySpan(day).end.getTime() - 1, now.getTime()))).id,
  );
  const periodOfDay = new Map(past.days.map((day, index) => [day, periodIds[index]]));
  const counted = (own: MeterDay[]): MeterDay[] =>
    own.filter((row) => row.periodId === periodOfDay.get(past.dayFor(row)));
  const ceiling = ceilingOf(book);
  const capped = stoppedDays(
    periodIds,
    past.amounts(counted(rows), ({ chargeNanos }) => Number(chargeNanos)),
    () => ceiling && Number(centsToNanos(ceiling.cents)),
  );

  const meters = activeMeters(book.catalog).map((meter): MeterUsage => {
    const [allowance, reach] = [book.allowance(meter), book.reach(meter)];
    const own = rows.filter(({ meterKey }) => meterKey === meter.key);
    const hardLimit = meter.kind === 'monthly' && allowance.policy === 'hard_limit';
    const limitIn = (id: PeriodId): number | null => (id === period.id ? reach : allowance.limit);
    const full = hardLimit ? stoppedDays(periodIds, past.amounts(counted(own)), limitIn) : [];
    const stopped = allowance.policy === 'bill' ? capped : full;
    const seriesOf = (part: MeterDay[]): DailySeries => {
      const { daily, own } = past.series(part);
      return {
        own,
        daily: daily.map((units, index) => (units === 0 && stopped[index] ? null : units)),
      };
    };
    const hasTestUsage = meter.kind !== 'gauge' && own.some(({ testUnits }) => testUnits > 0);
    return {
      meter,
      allowance,
      reach,
      withheld: withheldOf(book, meter),
      notes: explainAllowance(book, meter),
      refusedTooLarge: hasRefusedTooLarge(book, meter),
      series: seriesOf(own),
      liveSeries: hasTestUsage ? seriesOf(withoutTestUsage(own)) : undefined,
      used: book.used(meter, now),
      chargeNanos: book.periodTotal(meter)?.chargeNanos ?? 0n,
    };
  });

  const byDay = addUpBy(
    rows.filter(({ periodId }) => periodId === period.id),
    past.dayFor,
  );
  const spendByDay = new Map([...byDay].map(([day, { chargeNanos }]) => [day, chargeNanos]));
  return forecastAccount({ book, meters, spendByDay });
}
