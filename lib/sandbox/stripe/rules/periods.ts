import { utc } from '@date-fns/utc';
import { addMonths } from 'date-fns/addMonths';
import type { Interval, Period } from '@/lib/sandbox/stripe/records';

export function addIntervals(from: number, interval: Interval, count: number): number {
  const months = interval === 'year' ? 12 * count : count;
  return addMonths(from * 1000, months, { in: utc }).getTime() / 1000;
}

/** Each boundary is counted from the anchor, so that the 31st comes back after February. */
export function periodAround(anchor: number, interval: Interval, instant: number): Period {
  let count = 0;
  while (addIntervals(anchor, interval, count + 1) <= instant) count++;
  return {
    start: addIntervals(anchor, interval, count),
    end: addIntervals(anchor, interval, count + 1),
  };
}

/** The share of `amount` that is left of the period at `from`, to the nearest cent. */
export function prorate(amount: number, { start, end }: Period, from: number): number {
  const length = BigInt(end - start);
  return Number((2n * BigInt(amount) * BigInt(end - from) + length) / (2n * length));
}
