import type { Outlook } from '@/lib/domain/forecast/crossing';
import type { PathPoint } from '@/lib/domain/forecast/project-period';
import { findCapCrossing, outlookAgainst, spentOn } from '@/lib/domain/forecast/project-spend';
import { centsToNanos } from '@/lib/domain/money';
import type { Moment } from '@/lib/domain/periods/moment';
import type { UsagePeriod } from '@/lib/domain/periods/period';
import type { Day } from '@/lib/domain/time';

/** The highest cap or spend limit that refused usage in a period, whose demand is thus not on record. */
export interface CutShort {
  cents: number;
  /** What was spent by then. */
  spentCents: number;
  day: Day;
}

/** All that is needed to try any cap, so that the browser can do it with each keystroke. */
export interface CapFacts extends Moment {
  /** This period's spend and its forecast, as if no cap stopped it. */
  path: PathPoint<bigint>[];
  cutShort: CutShort | null;
  last: {
    period: UsagePeriod;
    /** Its usage at today's terms, as running totals. Empty when there was none. */
    path: { day: Day; spendNanos: bigint }[];
    cutShort: CutShort | null;
  };
}

export interface CapTrial {
  /** Null when there was no usage. `passedOn` is the day of the first charge that would not fit. */
  last: {
    period: UsagePeriod;
    spendNanos: bigint;
    passedOn: Day | null;
    cutShort: CutShort | null;
  } | null;
  running: {
    outlook: Outlook;
    spendNanos: bigint;
    projectedNanos: bigint;
    reachedAt: Date | null;
    /** By the top of the forecast's range. */
    earliestAt: Date | null;
    /** The day on which a cap as high as this one has refused usage. */
    refusedOn: Day | null;
  };
}

export function previewCap(facts: CapFacts, capCents: number): CapTrial {
  const { path, cutShort } = facts;
  const spendNanos = spentOn(path);
  return {
    last: tryOnLastPeriod(facts.last, capCents),
    running: {
      outlook: outlookAgainst(path, capCents),
      spendNanos,
      projectedNanos: path.at(-1)?.projected ?? spendNanos,
      reachedAt: findCapCrossing(path, capCents, facts),
      earliestAt: findCapCrossing(path, capCents, facts, 'high'),
      refusedOn: refusedOn(cutShort, capCents, spendNanos),
    },
  };
}

function tryOnLastPeriod(
  { period, path, cutShort }: CapFacts['last'],
  capCents: number,
): CapTrial['last'] {
  const spendNanos = path.at(-1)?.spendNanos;
  if (spendNanos === undefined) return null;
  const passed = path.find((point) => point.spendNanos > centsToNanos(capCents));
  return {
    period,
    spendNanos,
    cutShort,
    passedOn: passed?.day ?? refusedOn(cutShort, capCents, spendNanos),
  };
}

/** The refusal counts only if the usage costs as much at today's terms as it did then. */
function refusedOn(cutShort: CutShort | null, capCents: number, spendNanos: bigint): Day | null {
  if (!cutShort || capCents > cutShort.cents) return null;
  return spendNanos >= centsToNanos(cutShort.spentCents) ? cutShort.day : null;
}
