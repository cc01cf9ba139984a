import { utc } from '@date-fns/utc';
import { addMonths as addCalendarMonths } from 'date-fns/addMonths';
import { z } from 'zod';

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** A UTC calendar month, as "2026-04". These sort in time order. */
export type Month = string;
/** A UTC calendar day, as "2026-04-09". */
export type Day = string;

/** Half-open: `start` lies inside and `end` does not. */
export interface Span {
  start: Date;
  end: Date;
}

export const monthSchema = z
  .string()
  .regex(/^(19[7-9]\d|2\d{3})-(0[1-9]|1[0-2])$/, 'must be a month such as 2026-04');

/** An ISO 8601 time with a zone, within the years that `monthSchema` allows. */
export const instantSchema = z.iso
  .datetime({ offset: true, error: 'must be a real time with a zone, as 2026-04-09T12:00:00Z' })
  .transform((text) => new Date(text))
  .refine(isSupportedInstant, 'must lie in the years 1970 to 2999');

export function isSupportedInstant(instant: Date): boolean {
  return instant.getTime() >= 0 && instant.getUTCFullYear() < 3000;
}

// Metering asks for the same day's keys many times for each event.
let lastKeys = { dayMs: NaN, day: '', month: '' };

function keysOf(instant: Date): typeof lastKeys {
  const dayMs = floorTo(instant, DAY_MS);
  if (dayMs === lastKeys.dayMs) return lastKeys;
  const day = instant.toISOString().slice(0, 10);
  return (lastKeys = { dayMs, day, month: day.slice(0, 7) });
}

export function monthOf(instant: Date): Month {
  return keysOf(instant).month;
}

export function dayOf(instant: Date): Day {
  return keysOf(instant).day;
}

export function addMonths(month: Month, count: number): Month {
  const start = new Date(`${month}-01T00:00:00Z`);
  start.setUTCMonth(start.getUTCMonth() + count);
  return monthOf(start);
}

/** As Stripe counts: a month after January 31 is the last day of February. */
export function addMonthsTo(instant: Date, count: number): Date {
  return new Date(addCalendarMonths(instant, count, { in: utc }).getTime());
}

/** `amount` × the span's days that are left at `at` ÷ all its days. Days round up, the result down. */
export function shareOfDaysLeft(amount: number, { start, end }: Span, at: Date): number {
  const daysFrom = (from: Date): number => Math.ceil((end.getTime() - from.getTime()) / DAY_MS);
  const days = daysFrom(start);
  if (daysFrom(at) >= days) return amount;
  return Number((BigInt(amount) * BigInt(Math.max(0, daysFrom(at)))) / BigInt(days));
}

export function monthSpan(month: Month): Span {
  return {
    start: new Date(`${month}-01T00:00:00Z`),
    end: new Date(`${addMonths(month, 1)}-01T00:00:00Z`),
  };
}

export function daySpan(day: Day): Span {
  const start = new Date(`${day}T00:00:00Z`);
  return { start, end: new Date(start.getTime() + DAY_MS) };
}

/** Every day that the period touches, oldest first. */
export function daysIn({ start, end }: Span): Day[] {
  const days: Day[] = [];
  for (let ms = floorTo(start, DAY_MS); ms < end.getTime(); ms += DAY_MS) {
    days.push(dayOf(new Date(ms)));
  }
  return days;
}

/** The start, in epoch milliseconds, of the UTC minute, hour or day that holds the instant. */
export function floorTo(instant: Date, sizeMs: number): number {
  return Math.floor(instant.getTime() / sizeMs) * sizeMs;
}

/** "2026-05-28T12:00:00Z" */
export function isoSeconds(instant: Date): string {
  return `${instant.toISOString().slice(0, 19)}Z`;
}

/** The part of one span that lies in another, which it must touch. */
export function overlap(a: Span, b: Span): Span {
  return { start: a.start > b.start ? a.start : b.start, end: a.end < b.end ? a.end : b.end };
}
