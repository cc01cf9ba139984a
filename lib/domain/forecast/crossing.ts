import type { Moment } from '@/lib/domain/periods/moment';
import { daySpan, overlap } from '@/lib/domain/time';
import type { Estimate, PathPoint } from './project-period';

/**
 * When a rising total uses up `limit`: the start of the day if it already has, else the moment
 * expected. Null when the limit lasts the period, as it does for a total that only just meets it.
 */
export function findCrossing(
  path: readonly PathPoint[],
  limit: number,
  { now, period }: Moment,
  bound: keyof Estimate = 'projected',
): Date | null {
  let before = 0;
  for (const point of path) {
    const { start, end } = overlap(daySpan(point.day), period);
    if (point.actual !== null && point.actual >= limit) return start;
    before = point.actual ?? before;
    if (point[bound] > limit) {
      const fromMs = Math.max(start.getTime(), now.getTime());
      const share = (limit - before) / (point[bound] - before);
      return new Date(fromMs + Math.floor(share * (end.getTime() - fromMs)));
    }
    before = point[bound];
  }
  return null;
}

/** `at_risk`: the estimate stays within the limit, and the top of its range does not. */
export type Outlook = 'no_limit' | 'on_track' | 'at_risk' | 'will_exceed' | 'exceeded';

/** A limit of 0 is nothing to run out of. */
export function outlookOf(used: number, estimate: Estimate, limit: number | null): Outlook {
  if (!limit) return 'no_limit';
  if (used >= limit) return 'exceeded';
  if (estimate.projected > limit) return 'will_exceed';
  return estimate.high > limit ? 'at_risk' : 'on_track';
}
