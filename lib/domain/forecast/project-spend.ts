import { blockingCapCents } from '@/lib/domain/budget';
import { ceilingOf, type Stop, isReached, stopOf } from '@/lib/domain/metering/stops';
import { UsageBook } from '@/lib/domain/metering/usage-book';
import { centsToNanos } from '@/lib/domain/money';
import type { Moment } from '@/lib/domain/periods/moment';
import type { UsagePeriod } from '@/lib/domain/periods/period';
import type { SpendLimitKind } from '@/lib/domain/portal/describe-stop';
import { operatorLimitsOf } from '@/lib/domain/terms';
import { dayOf, type Day, daySpan, daysIn, overlap } from '@/lib/domain/time';
import { findCrossing, outlookOf, type Outlook } from './crossing';
import type { MeterProjection } from './project-meter';
import {
  certain,
  type Estimate,
  type PathPoint,
  type Projection,
  mapEstimate,
} from './project-period';

/** How spend fares against one limit. */
export interface SpendLimit {
  kind: SpendLimitKind;
  cents: number;
  outlook: Outlook;
  /** When spend reaches it; in the past when it has. */
  runsOutAt: Date | null;
}

/** Usage charges over all meters, without the subscription fee. */
export interface SpendProjection {
  period: UsagePeriod;
  usedNanos: bigint;
  /** What will be billed: these three never pass a cap or spend limit. */
  projectedNanos: bigint;
  lowNanos: bigint;
  highNanos: bigint;
  /** What the period would cost if nothing stopped it. */
  uncappedNanos: bigint;
  /** The customer's own. */
  budget: SpendLimit | null;
  /** The operator's, unless a cap lies below it. */
  spendLimit: SpendLimit | null;
  stop: Stop | null;
  history: Projection['history'];
  /** Running totals in nano-dollars, as if nothing stopped them. */
  path: PathPoint<bigint>[];
}

type Path = readonly PathPoint<bigint>[];

export function projectSpend(
  book: UsageBook,
  spendByDay: ReadonlyMap<Day, bigint>,
  meters: MeterProjection[],
): SpendProjection {
  const { budget, period } = book;
  const path = spendPath(book, spendByDay, meters);
  const usedNanos = spentOn(path);
  const ceiling = ceilingOf(book);
  const capCents = blockingCapCents(budget);
  const trialEnd =
    ceiling?.kind === 'trial_limit' && dayOf(new Date(book.terms.tenure.trialEndMs ?? 0));
  const limitOn = (day: Day): number | null => {
    if (trialEnd && day > trialEnd) return operatorLimitsOf(book.terms).spendLimitCents;
    return ceiling?.kind === 'cap' ? null : (ceiling?.cents ?? null);
  };
  const limited = heldDown(path, limitOn);
  const billed = heldDown(limited, () => capCents).at(-1) ?? certain(usedNanos);

  const judge = (kind: SpendLimitKind, cents: number, course: Path): SpendLimit => {
    if (kind === 'budget' || !isReached(book, { kind, cents })) {
      return {
        kind,
        cents,
        outlook: outlookAgainst(course, cents),
        runsOutAt: findCapCrossing(course, cents, book),
      };
    }
    const lastCharged = [...spendByDay].filter(([, nanos]) => nanos > 0n).map(([day]) => day);
    const { start } = overlap(daySpan(lastCharged.sort().at(-1) ?? dayOf(book.now)), period);
    return { kind, cents, outlook: 'exceeded', runsOutAt: start };
  };
  const histories = meters.filter(isBilled).map(({ history }) => history);
  return {
    period,
    usedNanos,
    projectedNanos: billed.projected,
    lowNanos: billed.low,
    highNanos: billed.high,
    uncappedNanos: path.at(-1)?.projected ?? usedNanos,
    budget: budget && judge(capCents === null ? 'budget' : 'cap', budget.capCents, limited),
    spendLimit:
      ceiling && ceiling.kind !== 'cap'
        ? judge(
            ceiling.kind,
            ceiling.cents,
            path.filter(({ day }) => !trialEnd || day <= trialEnd),
          )
        : null,
    stop: stopOf(book),
    history: (['short', 'enough'] as const).find((kind) => histories.includes(kind)) ?? 'none',
    path,
  };
}

/** The limit to speak of: the operator's if it is to stop usage, else whichever spend meets first. */
export function leadingLimit({ budget, spendLimit }: SpendProjection): SpendLimit | null {
  if (!budget || !spendLimit) return budget ?? spendLimit;
  const isMet = ({ outlook }: SpendLimit): boolean =>
    outlook === 'exceeded' || outlook === 'will_exceed';
  if (isMet(spendLimit)) return spendLimit;
  return isMet(budget) || budget.cents < spendLimit.cents ? budget : spendLimit;
}

function isBilled({ chargeNanos, chargesToCome }: MeterProjection): boolean {
  return chargeNanos > 0n || (chargesToCome.at(-1)?.high ?? 0n) > 0n;
}

/** The meters' ranges are added, since an organization's meters tend to rise and fall together. */
function spendPath(
  { now, period }: Moment,
  spendByDay: ReadonlyMap<Day, bigint>,
  meters: MeterProjection[],
): PathPoint<bigint>[] {
  const today = dayOf(now);
  let spent = 0n;
  return daysIn(period).map((day, index) => {
    spent += spendByDay.get(day) ?? 0n;
    const estimate = mapEstimate(certain(spent), (nanos, bound) =>
      meters.reduce((total, meter) => total + (meter.chargesToCome[index]?.[bound] ?? 0n), nanos),
    );
    return { day, actual: day <= today ? spent : null, ...estimate };
  });
}

/** What is refused on one day is not made up later, and a limit below what is spent refunds none. */
function heldDown(path: Path, centsOn: (day: Day) => number | null): PathPoint<bigint>[] {
  const spent = spentOn(path);
  const refused = certain(0n);
  return path.map((point) => {
    const cents = centsOn(point.day);
    const estimate = mapEstimate(point, (nanos, bound) => {
      const most = cents === null ? nanos : centsToNanos(cents);
      const excess = nanos - refused[bound] - (most > spent ? most : spent);
      if (cents !== null && excess > 0n) refused[bound] += excess;
      return nanos - refused[bound];
    });
    return { ...point, ...estimate };
  });
}

export function spentOn(path: Path): bigint {
  return path.findLast(({ actual }) => actual !== null)?.actual ?? 0n;
}

export function outlookAgainst(path: Path, cents: number): Outlook {
  const spent = spentOn(path);
  const estimate = mapEstimate(path.at(-1) ?? certain(spent), Number);
  return outlookOf(Number(spent), estimate, Number(centsToNanos(cents)));
}

export function findCapCrossing(
  path: Path,
  capCents: number,
  moment: Moment,
  bound?: keyof Estimate,
): Date | null {
  const approximate = path.map((point) => ({
    ...mapEstimate(point, Number),
    day: point.day,
    actual: point.actual === null ? null : Number(point.actual),
  }));
  return findCrossing(approximate, Number(centsToNanos(capCents)), moment, bound);
}
