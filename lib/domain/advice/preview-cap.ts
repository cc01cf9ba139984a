import { outlookOf, type Outlook } from '@/lib/domain/forecast/crossing';
import { findCapCrossing } from '@/lib/domain/forecast/forecast';
import { certain, mapEstimate, type PathPoint } from '@/lib/domain/forecast/project-month';
import { centsToNanos } from '@/lib/domain/money';
import type { Day, Month } from '@/lib/domain/time';

/** All that is needed to try any cap, so that the browser can do it with each keystroke. */
export interface CapFacts {
  now: Date;
  lastMonth: Month;
  /** Last month's usage at today's terms, as running totals. Empty when there was none. */
  lastMonthPath: { day: Day; spendNanos: bigint }[];
  /** This month's spend and its forecast, as if no cap stopped it. */
  path: PathPoint<bigint>[];
}

export interface CapTrial {
  /** Null when there was no usage. `passedOn` is the day of the first charge that would not fit. */
  lastMonth: { month: Month; spendNanos: bigint; passedOn: Day | null } | null;
  thisMonth: {
    outlook: Outlook;
    spendNanos: bigint;
    projectedNanos: bigint;
    reachedAt: Date | null;
    /** By the top of the forecast's range. */
    earliestAt: Date | null;
  };
}

export function previewCap(
  { now, lastMonth, lastMonthPath, path }: CapFacts,
  capCents: number,
): CapTrial {
  const cap = centsToNanos(capCents);
  const lastTotal = lastMonthPath.at(-1)?.spendNanos;
  const passedOn = lastMonthPath.find(({ spendNanos }) => spendNanos > cap)?.day ?? null;
  const spendNanos = path.findLast(({ actual }) => actual !== null)?.actual ?? 0n;
  const estimate = path.at(-1) ?? certain(spendNanos);
  return {
    lastMonth:
      lastTotal === undefined ? null : { month: lastMonth, spendNanos: lastTotal, passedOn },
    thisMonth: {
      outlook: outlookOf(Number(spendNanos), mapEstimate(estimate, Number), Number(cap)),
      spendNanos,
      projectedNanos: estimate.projected,
      reachedAt: findCapCrossing(path, capCents, now),
      earliestAt: findCapCrossing(path, capCents, now, 'high'),
    },
  };
}
