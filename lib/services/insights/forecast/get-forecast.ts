import { blockingCapCents } from '@/lib/domain/budget';
import { activeMeters, unknownMeterReason } from '@/lib/domain/catalog/lookup';
import { invalidField } from '@/lib/domain/errors';
import { forecastAccount, type Forecast, type MeterForecast } from '@/lib/domain/forecast/forecast';
import { A_YEAR_AGO, RECENT } from '@/lib/domain/forecast/history';
import type { MeterUsage } from '@/lib/domain/forecast/project-meter';
import { stoppedDays } from '@/lib/domain/forecast/stopped-days';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { centsToNanos } from '@/lib/domain/money';
import {
  DAY_MS,
  dayOf,
  daysIn,
  floorTo,
  monthOf,
  monthSpan,
  type Day,
  type Span,
} from '@/lib/domain/time';
import { budgetStatus } from '@/lib/services/metering/budget/get-budget';
import type { Context } from '@/lib/services/context';
import { readBook } from '@/lib/services/metering/read-book';
import { addUpBy, readRollups, type RollupRow } from '@/lib/services/metering/ledger/read-rollups';

/** Every active meter in the catalog's order, and spend, from three queries. */
export async function getForecast(ctx: Context, organizationId: string): Promise<Forecast> {
  return forecastFor(ctx, organizationId, await readBook(ctx, organizationId));
}

export async function getMeterForecast(
  ctx: Context,
  organizationId: string,
  meterKey: string,
): Promise<MeterForecast> {
  const book = await readBook(ctx, organizationId);
  const { meters } = await forecastFor(ctx, organizationId, book);
  const forecast = meters.find(({ meter }) => meter.key === meterKey);
  if (!forecast) throw invalidField('meter', unknownMeterReason(book.catalog, meterKey));
  return forecast;
}

export async function forecastFor(
  ctx: Context,
  organizationId: string,
  book: UsageBook,
): Promise<Forecast> {
  const { now, catalog, budget } = book;
  const { recent, aYearAgo, days, dayFor } = lookback(now, A_YEAR_AGO.from);
  const meterKeys = catalog.meters.map(({ key }) => key);
  const read = (period: Span): Promise<RollupRow<'meterKey' | 'day'>[]> =>
    readRollups(ctx, { organizationId, meterKeys, period }, ['meterKey', 'day']);
  const rows = (await Promise.all([read(recent), read(aYearAgo)])).flat();
  const allMeters = addUpBy(rows, dayFor);
  const spendByDay = new Map([...allMeters].map(([day, { chargeNanos }]) => [day, chargeNanos]));
  const capCents = blockingCapCents(budget);
  const capped = stoppedDays(
    days,
    days.map((day) => Number(spendByDay.get(day) ?? 0n)),
    capCents && Number(centsToNanos(capCents)),
  );

  const meters = activeMeters(catalog).map((meter): MeterUsage => {
    const allowance = book.allowance(meter);
    const byDay = addUpBy(
      rows.filter(({ meterKey }) => meterKey === meter.key),
      dayFor,
    );
    const units = days.map((day) => byDay.get(day)?.units ?? 0);
    const hardLimit = meter.kind === 'monthly' && allowance.policy === 'hard_limit';
    const stopped =
      allowance.policy === 'bill'
        ? capped
        : stoppedDays(days, units, hardLimit ? allowance.limit : null);
    return {
      meter,
      allowance,
      daily: units.map((amount, index) => (amount === 0 && stopped[index] ? null : amount)),
      used: book.used(meter, now),
      chargeNanos: book.periodTotal(meter)?.chargeNanos ?? 0n,
    };
  });
  for (const day of spendByDay.keys()) if (!day.startsWith(monthOf(now))) spendByDay.delete(day);
  return forecastAccount({
    now,
    meters,
    spendByDay,
    budget,
    stopped: budgetStatus(book).stopped,
  });
}

export interface Lookback {
  /** The two spans that the model reads. It never looks at the days between them. */
  recent: Span;
  aYearAgo: Span;
  /** Ending with today. */
  days: Day[];
  dayFor(row: RollupRow<'day'>): Day;
}

/** @param firstDay counted from today, and so negative */
export function lookback(now: Date, firstDay: number): Lookback {
  const startOf = (day: number): Date => new Date(floorTo(now, DAY_MS) + day * DAY_MS);
  const today = dayOf(now);
  return {
    recent: { start: startOf(RECENT.from), end: monthSpan(monthOf(now)).end },
    aYearAgo: { start: startOf(A_YEAR_AGO.from), end: startOf(A_YEAR_AGO.to) },
    days: daysIn({ start: startOf(firstDay), end: startOf(1) }),
    // An event may be stamped minutes ahead, and so lie in tomorrow. It is used all the same.
    dayFor: ({ day }) => (day > today ? today : day),
  };
}
