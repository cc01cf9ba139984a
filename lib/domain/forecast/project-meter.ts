import type { Meter } from '@/lib/domain/catalog/types';
import type { Moment } from '@/lib/domain/periods/moment';
import type { Withheld } from '@/lib/domain/portal/explain-allowance';
import { chargeFor } from '@/lib/domain/pricing/overage';
import type { Allowance } from '@/lib/domain/terms';
import { DAY_MS, dayOf, daySpan, daysIn } from '@/lib/domain/time';
import { findCrossing, outlookOf, type Outlook } from './crossing';
import {
  certain,
  type DailySeries,
  type Estimate,
  type PathPoint,
  type Projection,
  indexOfToday,
  mapEstimate,
  projectPeriod,
} from './project-period';
import { sum } from './statistics';

/** Where a meter stands against its allowance. */
interface MeterStanding {
  meter: Meter;
  allowance: Allowance;
  /** The value of `used` at which the allowance runs out. See `UsageBook.reach`. */
  reach: number | null;
  withheld: Withheld | null;
  /** See `explainAllowance`. */
  notes: string[];
  /** Whether something has been refused as too large for what is left. */
  refusedTooLarge: boolean;
  /** This period's charge so far. */
  chargeNanos: bigint;
}

export interface MeterUsage extends MeterStanding {
  /** For a gauge, each day's change. */
  series: DailySeries;
  /** Without test keys' usage, if there is any. */
  liveSeries?: DailySeries;
  /** What the limit applies to: the period's total, today's, or a gauge's level. */
  used: number;
}

/**
 * The figures cover what the meter's limit does: the period, or today for a daily meter. A gauge is
 * taken to stay where it is. `path` follows suit: running totals, each day's own, or levels.
 * They are demand, and so may pass a limit that would refuse it.
 */
export interface MeterProjection extends Projection, MeterStanding {
  limit: number | null;
  outlook: Outlook;
  /** In the past when the allowance has run out already; null when it lasts. */
  runsOutAt: Date | null;
  /** The same as `path`, without test keys' usage. */
  livePath: PathPoint[];
  /** The charge still to come by the end of each day in `path`, if no cap stops it. */
  chargesToCome: Estimate<bigint>[];
}

export function projectMeter(usage: MeterUsage, moment: Moment): MeterProjection {
  const { series, liveSeries, ...standing } = usage;
  const { meter, allowance } = usage;
  const project = { monthly: projectPeriod, daily: projectDaily, gauge: projectGauge }[meter.kind];
  const projection = project(series, moment, usage.used);
  const live = liveSeries ? project(liveSeries, moment, usage.used) : projection;
  const pricing = {
    ...standing,
    ...projection,
    liveShare: shareOfLive(meter, live, projection),
    lastProratedDay: lastProratedDay(usage, moment),
  };
  const reach = reachAtEnd(pricing);
  const today = dayOf(moment.now);
  const isMonthly = meter.kind === 'monthly';
  const path = projection.path.filter(({ day }) => isMonthly || day === today);
  const within = isMonthly ? moment : inWholeDays(moment);
  return {
    ...standing,
    ...projection,
    limit: allowance.limit,
    outlook: outlookOf(projection.used, projection, reach),
    runsOutAt: reach && meter.kind !== 'gauge' ? findCrossing(path, reach, within) : null,
    livePath: live.path,
    chargesToCome: isMonthly ? monthlyCharges(pricing) : dailyCharges(pricing),
  };
}

interface Pricing extends Projection, MeterStanding {
  /** Of the usage to come. Test keys use up the allowance, and are never charged. */
  liveShare: number;
  /** The place in `path` of the last day before the allowance grows; null if it does not in this period. */
  lastProratedDay: number | null;
}

function shareOfLive({ kind }: Meter, live: Projection, all: Projection): number {
  if (live === all) return 1;
  const toCome = ({ path }: Projection): number => {
    const done =
      kind === 'monthly' ? (path.findLast(({ actual }) => actual !== null)?.actual ?? 0) : 0;
    const ahead = kind === 'monthly' ? path.slice(-1) : path;
    return sum(ahead.map(({ actual, projected }) => projected - (actual ?? done)));
  };
  return toCome(all) > 0 ? Math.min(1, toCome(live) / toCome(all)) : 0;
}

function lastProratedDay({ withheld }: MeterUsage, { period }: Moment): number | null {
  if (!withheld || withheld.until >= period.end) return null;
  return indexOfToday({ now: withheld.until, period }) - 1;
}

function totalAtRenewal({ path, used, lastProratedDay }: Pricing, bound: keyof Estimate): number {
  return Math.max(used, path[lastProratedDay ?? -1]?.[bound] ?? 0);
}

/** A prorated allowance that lasts until the renewal is judged with what that brings. */
function reachAtEnd(pricing: Pricing): number | null {
  const { reach, withheld, lastProratedDay } = pricing;
  if (reach === null || !withheld || lastProratedDay === null) return reach;
  return totalAtRenewal(pricing, 'projected') < reach ? reach + withheld.units : reach;
}

function charge(
  { allowance, liveShare }: Pricing,
  reach: number | null,
  from: number,
  to: number,
): bigint {
  if (reach === null) return 0n;
  const start = Math.max(from, reach);
  return chargeFor(
    { ...allowance, limit: reach },
    start,
    Math.round(Math.max(0, to - start) * liveShare),
  );
}

function monthlyCharges(pricing: Pricing): Estimate<bigint>[] {
  const { path, used, reach, withheld, lastProratedDay } = pricing;
  return path.map((point, index) =>
    mapEstimate(point, (total, bound) => {
      if (reach === null || !withheld || index <= (lastProratedDay ?? Infinity)) {
        return charge(pricing, reach, used, total);
      }
      const atRenewal = totalAtRenewal(pricing, bound);
      const grown = Math.max(reach, atRenewal) + withheld.units;
      return charge(pricing, reach, used, atRenewal) + charge(pricing, grown, atRenewal, total);
    }),
  );
}

function dailyCharges(pricing: Pricing): Estimate<bigint>[] {
  const { path, reach, allowance, meter } = pricing;
  let toCome = certain(0n);
  return path.map((point) => {
    if (meter.kind === 'gauge') return toCome;
    // Of the days that have begun, only today has more to come.
    const limit = point.actual === null ? allowance.limit : reach;
    toCome = mapEstimate(
      toCome,
      (nanos, bound) => nanos + charge(pricing, limit, point.actual ?? 0, point[bound]),
    );
    return toCome;
  });
}

/** A daily limit takes no notice of the hour at which a period turns. */
function inWholeDays({ now, period }: Moment): Moment {
  const days = daysIn(period);
  const [first = dayOf(now), last = first] = [days[0], days.at(-1)];
  return { now, period: { id: period.id, start: daySpan(first).start, end: daySpan(last).end } };
}

function projectDaily({ daily }: DailySeries, moment: Moment, used: number): Projection {
  const totals = projectPeriod({ daily }, inWholeDays(moment));
  const today = dayOf(moment.now);
  const path = totals.path.map((point, index): PathPoint => {
    const before = totals.path[index - 1] ?? certain(0);
    const own = mapEstimate(point, (total, bound) => Math.max(0, total - before[bound]));
    const actual = point.actual === null ? null : point.actual - before.projected;
    const [low, high] = [Math.min(own.low, own.projected), Math.max(own.high, own.projected)];
    return { day: point.day, actual, projected: own.projected, low, high };
  });
  const { projected, low, high } = path.find(({ day }) => day === today) ?? certain(used);
  const daysRemaining = (daySpan(today).end.getTime() - moment.now.getTime()) / DAY_MS;
  const dailyRate = (projected - used) / daysRemaining;
  return { ...totals, used, projected, low, high, daysRemaining, dailyRate, path };
}

function projectGauge({ daily }: DailySeries, moment: Moment, used: number): Projection {
  const empty = projectPeriod({ daily: [] }, moment);
  const today = indexOfToday(moment);
  const path = empty.path.map(({ day }, index): PathPoint => {
    const laterChanges = index < today ? daily.slice(index - today) : [];
    const level = laterChanges.reduce<number>((total, change) => total - (change ?? 0), used);
    return { day, actual: index <= today ? level : null, ...certain(level) };
  });
  return { ...empty, ...certain(used), used, path };
}
