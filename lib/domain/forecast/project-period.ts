import type { Moment } from '@/lib/domain/periods/moment';
import { DAY_MS, daysIn, floorTo, type Day } from '@/lib/domain/time';
import { RECENT, sinceFirstUse, type Observation } from './history';
import { fitModel, type Model } from './model';
import { clamp, sum } from './statistics';

/** With less than two weeks, the weekday rhythm has not been seen twice. */
const ENOUGH_DAYS = 14;
/** In a day's last six hours, what has not come yet is less and less likely to. */
const LAST_QUARTER = 4;

/** A best estimate, and a range that should hold the truth four times in five. */
export interface Estimate<Amount = number> {
  projected: Amount;
  low: Amount;
  high: Amount;
}

/** Where the total stands at the end of a day. On days that are over, the estimate is the fact. */
export interface PathPoint<Amount = number> extends Estimate<Amount> {
  day: Day;
  /** So far, on today; null on days to come. */
  actual: Amount | null;
}

export interface Projection extends Estimate {
  used: number;
  /** With today's fraction, so that `used + dailyRate × daysRemaining` is `projected`. */
  daysRemaining: number;
  dailyRate: number;
  /** The whole days since the first usage, up to twelve weeks. */
  historyDays: number;
  history: 'none' | 'short' | 'enough';
  /** Every day that the period touches. */
  path: PathPoint[];
}

/** Units a day, oldest first, and ending with today's so far. */
export interface DailySeries {
  daily: readonly Observation[];
  /** The part that lies in the period, where its first day is shared with the one before. */
  own?: readonly Observation[];
}

/** The period's total, from daily usage. */
export function projectPeriod({ daily, own = daily }: DailySeries, moment: Moment): Projection {
  const { now, period } = moment;
  const days = daysIn(period);
  const today = indexOfToday(moment);
  const dayElapsed = shareOfDay(now);
  const soFar = days.slice(0, today + 1).map((_, day) => own.at(day - today - 1) ?? 0);
  const used = sum(soFar);
  // A period may begin and end at any time of day.
  const lengthOf = (index: number): number =>
    (index === days.length - 1 && shareOfDay(period.end)) || 1;

  const wholeDays = daily.slice(0, -1);
  const history = sinceFirstUse(wholeDays.slice(RECENT.from));
  const hasPattern = history.filter(Boolean).length > 1;
  const model = hasPattern
    ? fitModel(wholeDays, now)
    : straightLine(used, today + dayElapsed - shareOfDay(period.start));
  const untilMidnight = hasPattern
    ? restOfDay(model.expected(0), daily.at(-1) ?? 0, dayElapsed)
    : model.expected(0) * (1 - dayElapsed);
  const restOfToday = untilMidnight * ((lengthOf(today) - dayElapsed) / (1 - dayElapsed));

  let actual = 0;
  let toCome = 0;
  const path = days.map((day, index): PathPoint => {
    actual += soFar[index] ?? 0;
    if (index < today) return { day, actual, projected: actual, low: actual, high: actual };
    toCome += index === today ? restOfToday : model.expected(index - today) * lengthOf(index);
    const { low, high } = model.range(toCome, index + lengthOf(index) - today - dayElapsed);
    const total = (more: number): number =>
      Math.min(Math.round(used + Math.max(0, more)), Number.MAX_SAFE_INTEGER);
    const estimate = {
      projected: total(toCome),
      low: total(low),
      high: total(high),
    };
    return { day, actual: index === today ? used : null, ...estimate };
  });
  // A running total cannot fall, so neither may the bottom of its range.
  path.reduceRight((later, point) => (point.low = Math.min(point.low, later)), Infinity);

  const { projected, low, high } = path.at(-1) ?? certain(used);
  const daysRemaining = (period.end.getTime() - now.getTime()) / DAY_MS;
  const enough = hasPattern && history.length >= ENOUGH_DAYS;
  return {
    used,
    projected,
    low,
    high,
    daysRemaining,
    dailyRate: (projected - used) / daysRemaining,
    historyDays: history.length,
    history: enough ? 'enough' : used > 0 || history.length > 0 ? 'short' : 'none',
    path,
  };
}

/** Today's place in a projection's `path`. */
export function indexOfToday({ now, period }: Moment): number {
  return (floorTo(now, DAY_MS) - floorTo(period.start, DAY_MS)) / DAY_MS;
}

function shareOfDay(instant: Date): number {
  return (instant.getTime() - floorTo(instant, DAY_MS)) / DAY_MS;
}

export function certain<Amount>(amount: Amount): Estimate<Amount> {
  return { projected: amount, low: amount, high: amount };
}

export function mapEstimate<In, Out>(
  estimate: Estimate<In>,
  transform: (amount: In, bound: keyof Estimate) => Out,
): Estimate<Out> {
  return {
    projected: transform(estimate.projected, 'projected'),
    low: transform(estimate.low, 'low'),
    high: transform(estimate.high, 'high'),
  };
}

/** One day's usage may be a first day or a month's catching up, so only the period's pace is known. */
function straightLine(used: number, daysElapsed: number): Model {
  const rate = used / Math.max(1, daysElapsed);
  return { expected: () => rate, range: (total) => ({ low: 0, high: 3 * total }) };
}

/** Counts on the usual day's total, whatever the hours in which an organization does its work. */
function restOfDay(expected: number, soFar: number, dayElapsed: number): number {
  return clamp(expected - soFar, 0, expected * (1 - dayElapsed) * LAST_QUARTER);
}
