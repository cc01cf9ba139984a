import { comparePlans, type Comparison, listTerms } from '@/lib/domain/advice/compare-plans';
import { savingCents, summarizeAdvice } from '@/lib/domain/advice/explain';
import { mostInAnHour, type MeterDemand, type MonthDemand } from '@/lib/domain/advice/plan-cost';
import { featuresLost } from '@/lib/domain/billing/plan-differences';
import { CYCLE_OF, type Cycle } from '@/lib/domain/billing/subscription';
import type { MeterForecast } from '@/lib/domain/forecast/forecast';
import { sum } from '@/lib/domain/forecast/statistics';
import { isCalendarMonth, type PeriodId, type UsagePeriod } from '@/lib/domain/periods/period';
import { type Span, DAY_MS, dayOf, daySpan } from '@/lib/domain/time';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import type { Context } from '@/lib/services/context';
import { forecastFor } from '@/lib/services/insights/forecast/get-forecast';
import {
  readMeterDays,
  type MeterDay,
  withoutTestUsage,
} from '@/lib/services/insights/forecast/usage-series';
import { readTimeline } from '@/lib/services/metering/periods/read-periods';
import { readBook } from '@/lib/services/metering/read-book';

const PAST_PERIODS = 3;

/** A period cut shorter than this would pass for a very quiet month. */
const SHORTEST_PERIOD_MS = 14 * DAY_MS;

export interface PlanAdvice extends Comparison {
  /** Oldest first, from the first with usage. The last is the running one, as forecast. */
  periods: UsagePeriod[];
  hasUsage: boolean;
  cycle: Cycle;
  savingCents: number | null;
  /** The features that the recommended plan lacks, or has less of. */
  featuresLost: string[];
  summary: string;
}

export async function getPlanAdvice(ctx: Context, organizationId: string): Promise<PlanAdvice> {
  const book = await readBook(ctx, organizationId);
  const { catalog, terms } = book;
  const timeline = await readTimeline(ctx.db, organizationId);
  const past = timeline
    .back(book.period, PAST_PERIODS + 1)
    .slice(1)
    .toReversed();
  const first = past[0] ?? book.period;
  const days = {
    start: daySpan(dayOf(first.start)).start,
    end: new Date(daySpan(dayOf(book.now)).end.getTime() + DAY_MS),
  };
  const meterKeys = catalog.meters.map(({ key }) => key);
  const [forecast, subscription, found, peakHours] = await Promise.all([
    forecastFor(ctx, book),
    getSubscription(ctx, organizationId),
    readMeterDays(ctx, book, [days]),
    readPeakHours(ctx, organizationId, meterKeys, { start: first.start, end: book.period.end }),
  ]);
  const rows = found.filter(({ periodId }) => periodId >= first.id && periodId <= book.period.id);
  const periods = [
    ...past.filter(
      ({ id, start, end }) =>
        Number(end) - Number(start) >= SHORTEST_PERIOD_MS &&
        rows.some(({ periodId }) => periodId <= id),
    ),
    book.period,
  ];
  const demands = periods.map(
    (each): MonthDemand =>
      new Map(
        forecast.meters.map((meter): [string, MeterDemand] => {
          const own = rows.filter(({ meterKey }) => meterKey === meter.meter.key);
          const peakHour = peakHours.get(meter.meter.key) ?? 0;
          // An hour past today's own rate limit was sent with timestamps, to which none applies.
          const limited = peakHour <= mostInAnHour(meter.allowance);
          const amounts = amountsIn(each, meter, own);
          return [meter.meter.key, { amounts, peakHour: limited ? peakHour : 0 }];
        }),
      ),
  );

  const { seats, interval, subscribed, managed, priceCents } = subscription;
  const cycle = CYCLE_OF[interval];
  const keptFee = subscribed ? Math.round(priceCents / (interval === 'year' ? 12 : 1)) : undefined;
  const current = { terms, feeCents: managed ? null : keptFee };
  const comparison = comparePlans(catalog, demands, { seats, cycle, current });
  const hasUsage = rows.length > 0 || forecast.meters.some(({ used }) => used > 0);
  const recommended = hasUsage ? comparison.recommended : null;
  return {
    quotes: comparison.quotes,
    recommended,
    periods,
    hasUsage,
    cycle,
    savingCents: hasUsage ? savingCents(comparison) : null,
    featuresLost:
      recommended && !recommended.current
        ? featuresLost(catalog, terms, listTerms(recommended.plan, seats))
        : [],
    summary: hasUsage
      ? summarizeAdvice(comparison, periods.every(isCalendarMonth) ? 'month' : 'period')
      : 'There is no recent usage to compare plans on.',
  };
}

/** Test keys are never charged, so their usage is no reason for any plan. */
function amountsIn({ id }: UsagePeriod, forecast: MeterForecast, rows: MeterDay[]): number[] {
  const { kind } = forecast.meter;
  if (kind === 'gauge') return [highestLevel(id, forecast.used, rows)];
  if (id === forecast.period.id) {
    return forecast.livePath.slice(kind === 'daily' ? 0 : -1).map(({ projected }) => projected);
  }
  const daily = withoutTestUsage(rows.filter(({ periodId }) => periodId === id)).map(
    ({ units }) => units,
  );
  return kind === 'daily' ? daily : [sum(daily)];
}

/** Walks back from today's level through each day's change. */
function highestLevel(id: PeriodId, levelNow: number, rows: MeterDay[]): number {
  const later = rows.filter(({ periodId }) => periodId > id);
  const within = rows.filter(({ periodId }) => periodId === id);
  let level = levelNow - sum(later.map(({ units }) => units));
  let highest = level;
  for (const { units } of within.sort((a, b) => b.day.localeCompare(a.day))) {
    highest = Math.max(highest, (level -= units));
  }
  return highest;
}

async function readPeakHours(
  ctx: Context,
  organizationId: string,
  meterKeys: string[],
  { start, end }: Span,
): Promise<Map<string, number>> {
  const peaks = await ctx.db.usageHour.groupBy({
    by: 'meterKey',
    where: { organizationId, meterKey: { in: meterKeys }, hour: { gte: start, lt: end } },
    _max: { units: true },
  });
  return new Map(peaks.map(({ meterKey, _max }) => [meterKey, Number(_max.units)]));
}
