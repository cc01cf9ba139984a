import { blockingCapCents, type Budget } from '@/lib/domain/budget';
import { centsToNanos } from '@/lib/domain/money';
import {
  dayOf,
  daySpan,
  daysIn,
  monthOf,
  monthSpan,
  type Day,
  type Month,
} from '@/lib/domain/time';
import { findCrossing, outlookOf, type Outlook } from './crossing';
import { projectMeter, type MeterProjection, type MeterUsage } from './project-meter';
import {
  certain,
  mapEstimate,
  type Estimate,
  type PathPoint,
  type Projection,
} from './project-month';
import { recommendForMeter, recommendForSpend } from './recommendation';

export interface MeterForecast extends MeterProjection {
  /** The month's charge at its end, as far as a blocking cap lets it grow. */
  projectedChargeNanos: bigint;
  recommendation: string;
}

/** Usage charges over all meters, without the subscription fee. */
export interface SpendForecast {
  usedNanos: bigint;
  /** What will be billed: these three never pass a blocking cap. */
  projectedNanos: bigint;
  lowNanos: bigint;
  highNanos: bigint;
  /** What the month would cost if no cap stopped it. */
  uncappedNanos: bigint;
  capCents: number | null;
  /** Whether the cap refuses usage, or only alerts. */
  blocks: boolean;
  outlook: Outlook;
  /** When spend reaches the cap; in the past when it has. */
  runsOutAt: Date | null;
  history: Projection['history'];
  /** Running totals in nano-dollars, as if no cap stopped them. */
  path: PathPoint<bigint>[];
  recommendation: string;
}

export interface Forecast {
  month: Month;
  meters: MeterForecast[];
  spend: SpendForecast;
}

export interface ForecastInput {
  now: Date;
  meters: MeterUsage[];
  /** This month's charges, those of archived meters too. */
  spendByDay: ReadonlyMap<Day, bigint>;
  budget: Budget | null;
  /** Whether the cap has refused usage, which it can do just short of its amount. */
  stopped: boolean;
}

export function forecastAccount(input: ForecastInput): Forecast {
  const projections = input.meters.map((usage) => projectMeter(usage, input.now));
  const spend = forecastSpend(input, projections);
  const wanted = spend.uncappedNanos - spend.usedNanos;
  const allowed = spend.projectedNanos - spend.usedNanos;
  const capped = spend.blocks && spend.outlook === 'exceeded';
  const meters = projections.map((projection): MeterForecast => {
    const toCome = projection.chargesToCome.at(-1)?.projected ?? 0n;
    const projectedChargeNanos =
      projection.chargeNanos + (wanted > 0n ? (toCome * allowed) / wanted : 0n);
    const forecast = { ...projection, projectedChargeNanos };
    return { ...forecast, recommendation: recommendForMeter(forecast, capped) };
  });
  return { month: monthOf(input.now), meters, spend };
}

function forecastSpend(input: ForecastInput, meters: MeterProjection[]): SpendForecast {
  const { now, budget } = input;
  const path = spendPath(input, meters);
  const usedNanos = path.findLast(({ actual }) => actual !== null)?.actual ?? 0n;
  const uncapped: Estimate<bigint> = path.at(-1) ?? certain(usedNanos);
  const blocks = blockingCapCents(budget) !== null;
  const cap = budget && centsToNanos(budget.capCents);
  // A cap set below what is already spent stops further charges, and refunds none.
  const ceiling = blocks && cap !== null ? (cap > usedNanos ? cap : usedNanos) : null;
  const billed = mapEstimate(uncapped, (nanos) =>
    ceiling !== null && nanos > ceiling ? ceiling : nanos,
  );
  const lastCharged = [...input.spendByDay].filter(([, nanos]) => nanos > 0n).map(([day]) => day);
  const stoppedAt = daySpan(lastCharged.sort().at(-1) ?? dayOf(now)).start;
  const histories = meters.filter(isBilled).map(({ history }) => history);
  const spend = {
    usedNanos,
    projectedNanos: billed.projected,
    lowNanos: billed.low,
    highNanos: billed.high,
    uncappedNanos: uncapped.projected,
    capCents: budget?.capCents ?? null,
    blocks,
    outlook: input.stopped
      ? 'exceeded'
      : outlookOf(
          Number(usedNanos),
          mapEstimate(uncapped, Number),
          cap === null ? null : Number(cap),
        ),
    runsOutAt: input.stopped ? stoppedAt : budget && findCapCrossing(path, budget.capCents, now),
    history: (['short', 'enough'] as const).find((kind) => histories.includes(kind)) ?? 'none',
    path,
  } satisfies Omit<SpendForecast, 'recommendation'>;
  return { ...spend, recommendation: recommendForSpend(spend) };
}

function isBilled({ chargeNanos, chargesToCome }: MeterProjection): boolean {
  return chargeNanos > 0n || (chargesToCome.at(-1)?.high ?? 0n) > 0n;
}

/** The meters' ranges are added, since an organization's meters tend to rise and fall together. */
function spendPath(
  { now, spendByDay }: ForecastInput,
  meters: MeterProjection[],
): PathPoint<bigint>[] {
  const today = dayOf(now);
  let spent = 0n;
  return daysIn(monthSpan(monthOf(now))).map((day, index) => {
    spent += spendByDay.get(day) ?? 0n;
    const estimate = mapEstimate(certain(spent), (nanos, bound) =>
      meters.reduce((total, meter) => total + (meter.chargesToCome[index]?.[bound] ?? 0n), nanos),
    );
    return { day, actual: day <= today ? spent : null, ...estimate };
  });
}

export function findCapCrossing(
  path: readonly PathPoint<bigint>[],
  capCents: number,
  now: Date,
  bound?: keyof Estimate,
): Date | null {
  const approximate = path.map((point) => ({
    ...mapEstimate(point, Number),
    day: point.day,
    actual: point.actual === null ? null : Number(point.actual),
  }));
  return findCrossing(approximate, Number(centsToNanos(capCents)), now, bound);
}
