import type { Meter } from '@/lib/domain/catalog/types';
import { chargeFor } from '@/lib/domain/pricing/overage';
import { DAY_MS, dayOf, daySpan } from '@/lib/domain/time';
import type { Allowance } from '@/lib/domain/terms';
import { findCrossing, outlookOf, type Outlook } from './crossing';
import type { Observation } from './history';
import {
  certain,
  mapEstimate,
  projectMonth,
  type Estimate,
  type PathPoint,
  type Projection,
} from './project-month';

export interface MeterUsage {
  meter: Meter;
  allowance: Allowance;
  /** Units a day, oldest first and ending with today; for a gauge, each day's change. */
  daily: Observation[];
  /** What the limit applies to: the month's total, today's, or a gauge's level. */
  used: number;
  /** This month's charge so far. */
  chargeNanos: bigint;
}

/**
 * The figures cover the meter's own period: the month, or today for a daily meter. A gauge is
 * taken to stay where it is. `path` follows suit: running totals, each day's own, or levels.
 * They are demand, and so may pass a limit that would refuse it.
 */
export interface MeterProjection extends Projection {
  meter: Meter;
  allowance: Allowance;
  limit: number | null;
  outlook: Outlook;
  /** In the past when the allowance has run out already; null when it lasts. */
  runsOutAt: Date | null;
  chargeNanos: bigint;
  /** The charge still to come by the end of each day in `path`, if no cap stops it. */
  chargesToCome: Estimate<bigint>[];
}

export function projectMeter(usage: MeterUsage, now: Date): MeterProjection {
  const { meter, allowance, chargeNanos } = usage;
  const { limit } = allowance;
  const project = { monthly: projectMonthly, daily: projectDaily, gauge: projectGauge }[meter.kind];
  const projection = project(usage, now);
  const outlook = outlookOf(projection.used, projection, limit);
  const today = dayOf(now);
  const path = projection.path.filter(({ day }) => meter.kind === 'monthly' || day === today);
  const runsOutAt = limit && meter.kind !== 'gauge' ? findCrossing(path, limit, now) : null;
  return { ...projection, meter, allowance, limit, outlook, runsOutAt, chargeNanos };
}

type Projected = Projection & Pick<MeterProjection, 'chargesToCome'>;

function projectMonthly({ daily, allowance }: MeterUsage, now: Date): Projected {
  const projection = projectMonth(daily, now);
  const { used, path } = projection;
  const charge = (total: number): bigint => chargeFor(allowance, used, Math.max(0, total - used));
  return { ...projection, chargesToCome: path.map((point) => mapEstimate(point, charge)) };
}

function projectDaily({ daily, allowance, used }: MeterUsage, now: Date): Projected {
  const month = projectMonth(daily, now);
  const today = dayOf(now);
  const path = month.path.map((point, index): PathPoint => {
    const before = month.path[index - 1] ?? certain(0);
    const own = mapEstimate(point, (total, bound) => Math.max(0, total - before[bound]));
    const actual = point.actual === null ? null : point.actual - before.projected;
    const [low, high] = [Math.min(own.low, own.projected), Math.max(own.high, own.projected)];
    return { day: point.day, actual, projected: own.projected, low, high };
  });
  let toCome = certain(0n);
  const chargesToCome = path.map((point) => {
    const done = point.actual ?? 0;
    toCome = mapEstimate(
      toCome,
      (nanos, bound) => nanos + chargeFor(allowance, done, Math.max(0, point[bound] - done)),
    );
    return toCome;
  });
  const { projected, low, high } = path.find(({ day }) => day === today) ?? certain(used);
  const daysRemaining = (daySpan(today).end.getTime() - now.getTime()) / DAY_MS;
  const dailyRate = (projected - used) / daysRemaining;
  return { ...month, used, projected, low, high, daysRemaining, dailyRate, path, chargesToCome };
}

function projectGauge({ daily, used }: MeterUsage, now: Date): Projected {
  const month = projectMonth([], now);
  const today = now.getUTCDate() - 1;
  const path = month.path.map(({ day }, index): PathPoint => {
    const laterChanges = index < today ? daily.slice(index - today) : [];
    const level = laterChanges.reduce<number>((total, change) => total - (change ?? 0), used);
    return { day, actual: index <= today ? level : null, ...certain(level) };
  });
  return { ...month, ...certain(used), used, path, chargesToCome: path.map(() => certain(0n)) };
}
