import { DAY_MS } from '@/lib/domain/time';
import type { UsagePeriod } from './period';

/** Some instant, and the period that holds it. */
export interface Moment {
  now: Date;
  period: UsagePeriod;
}

/** Which of the period's 24-hour days is running, counted from 1, and how many it has. */
export function dayOfPeriod({ now, period: { start, end } }: Moment): {
  day: number;
  days: number;
} {
  const daysTo = (instant: Date): number => (instant.getTime() - start.getTime()) / DAY_MS;
  return { day: Math.floor(daysTo(now)) + 1, days: Math.ceil(daysTo(end)) };
}
