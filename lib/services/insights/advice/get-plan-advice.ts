import { comparePlans, type Comparison } from '@/lib/domain/advice/compare-plans';
import { savingCents, summarizeAdvice } from '@/lib/domain/advice/explain';
import { mostInAnHour, type MeterDemand, type MonthDemand } from '@/lib/domain/advice/plan-cost';
import { featuresLost } from '@/lib/domain/billing/plan-differences';
import { CYCLE_OF, type Cycle } from '@/lib/domain/billing/subscription';
import type { MeterForecast } from '@/lib/domain/forecast/forecast';
import { sum } from '@/lib/domain/forecast/statistics';
import { addMonths, monthSpan, type Month, type Span, monthOf } from '@/lib/domain/time';
import { planTerms } from '@/lib/domain/terms';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import type { Context } from '@/lib/services/context';
import { forecastFor } from '@/lib/services/insights/forecast/get-forecast';
import { readBook } from '@/lib/services/metering/read-book';
import { readRollups, type RollupRow } from '@/lib/services/metering/ledger/read-rollups';

const PAST_MONTHS = 3;

type Row = RollupRow<'meterKey' | 'day'>;

export interface PlanAdvice extends Comparison {
  /** Oldest first, from the first with usage. The last is this month, as forecast. */
  months: Month[];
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
  const month = monthOf(book.now);
  const period = {
    start: monthSpan(addMonths(month, -PAST_MONTHS)).start,
    end: monthSpan(month).end,
  };
  const meterKeys = catalog.meters.map(({ key }) => key);
  const [forecast, subscription, rows, peakHours] = await Promise.all([
    forecastFor(ctx, organizationId, book),
    getSubscription(ctx, organizationId),
    readRollups(ctx, { organizationId, meterKeys, period }, ['meterKey', 'day']),
    readPeakHours(ctx, organizationId, meterKeys, period),
  ]);

  const past = Array.from({ length: PAST_MONTHS }, (_, index) =>
    addMonths(month, index - PAST_MONTHS),
  );
  const months = [
    ...past.filter((candidate) => rows.some(({ day }) => day.slice(0, 7) <= candidate)),
    month,
  ];
  const demands = months.map(
    (each): MonthDemand =>
      new Map(
        forecast.meters.map((meter): [string, MeterDemand] => {
          const own = rows.filter(({ meterKey }) => meterKey === meter.meter.key);
          const peakHour = peakHours.get(meter.meter.key) ?? 0;
          // An hour past today's own rate limit was sent with timestamps, to which none applies.
          const limited = peakHour <= mostInAnHour(meter.allowance);
          const amounts = amountsIn(each, each === month, meter, own);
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
    months,
    hasUsage,
    cycle,
    savingCents: hasUsage ? savingCents(comparison) : null,
    featuresLost:
      recommended && !recommended.current
        ? featuresLost(catalog, terms, planTerms(recommended.plan))
        : [],
    summary: hasUsage
      ? summarizeAdvice(comparison)
      : 'There is no recent usage to compare plans on.',
  };
}

function amountsIn(month: Month, running: boolean, forecast: MeterForecast, rows: Row[]): number[] {
  if (forecast.meter.kind === 'gauge') return [highestLevel(month, forecast.used, rows)];
  const daily = running
    ? forecast.path.map(({ projected }) => projected)
    : rows.filter(({ day }) => day.startsWith(month)).map(({ units }) => units);
  if (forecast.meter.kind === 'daily') return daily;
  return [running ? forecast.projected : sum(daily)];
}

/** Walks back from today's level through each day's change. */
function highestLevel(month: Month, levelNow: number, rows: Row[]): number {
  const later = rows.filter(({ day }) => day.slice(0, 7) > month);
  const within = rows.filter(({ day }) => day.startsWith(month));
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
