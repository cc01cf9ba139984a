import { z } from 'zod';
import { formatDate, formatMonth } from '@/lib/domain/format';
import {
  addMonthsTo,
  DAY_MS,
  isoSeconds,
  monthOf,
  monthSpan,
  type Month,
  type Span,
  monthSchema,
} from '@/lib/domain/time';

// With timeline.ts, the only code that knows how usage periods lie in the calendar.

/**
 * "2031-04" for a calendar month, else the start, as "2031-04-28T120000Z". One organization's ids
 * sort in time order.
 */
export type PeriodId = string;

/** What monthly counters, spend, budgets, alerts, forecasts and statements follow. */
export interface UsagePeriod extends Span {
  id: PeriodId;
}

/** How long after its end a period still takes late usage. */
const LATE_USAGE_MS = DAY_MS;

const NOT_A_PERIOD = "must be a month such as 2026-04, or a period's id";

export const periodIdSchema = z.union(
  [monthSchema, z.string().regex(/^2\d{3}-(0[1-9]|1[0-2])-\d\dT\d{6}Z(\.\d{3})?$/, NOT_A_PERIOD)],
  { error: NOT_A_PERIOD },
);

export function calendarPeriod(month: Month): UsagePeriod {
  return { id: month, ...monthSpan(month) };
}

export function idForStart(start: Date): PeriodId {
  return isoSeconds(start).replaceAll(':', '');
}

/** The month in which the period begins. */
export function monthOfPeriod(id: PeriodId): Month {
  return id.slice(0, 7);
}

/** The one-month span that holds the instant: counted from the anchor, or without one a calendar month. */
export function spanAround(instant: Date, anchor: Date | null): Span {
  if (anchor === null) return monthSpan(monthOf(instant));
  const years = instant.getUTCFullYear() - anchor.getUTCFullYear();
  const months = years * 12 + instant.getUTCMonth() - anchor.getUTCMonth();
  const whole = addMonthsTo(anchor, months) > instant ? months - 1 : months;
  return { start: addMonthsTo(anchor, whole), end: addMonthsTo(anchor, whole + 1) };
}

export function isCalendarMonth({ start, end }: Span): boolean {
  const month = monthSpan(monthOf(start));
  return start.getTime() === month.start.getTime() && end.getTime() === month.end.getTime();
}

/** When the period stops taking late usage, and is billed. */
export function closesAt({ end }: Pick<Span, 'end'>): Date {
  return new Date(end.getTime() + LATE_USAGE_MS);
}

/** Periods that ended by this instant are closed to usage, whether or not their job has run. */
export function closedThrough(now: Date): Date {
  return new Date(now.getTime() - LATE_USAGE_MS);
}

/** "April 2026", or "Apr 28 – May 28, 2026". */
export function formatPeriod(period: Span): string {
  if (isCalendarMonth(period)) return formatMonth(monthOf(period.start));
  const [from, to] = [formatDate(period.start), formatDate(period.end)];
  return `${from.endsWith(to.slice(-6)) ? from.slice(0, -6) : from} – ${to}`;
}

/** For "this month" and the like, in text about the period. */
export function periodNoun(period: Span): 'month' | 'period' {
  return isCalendarMonth(period) ? 'month' : 'period';
}
