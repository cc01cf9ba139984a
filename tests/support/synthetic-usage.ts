import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import { DAY_MS, daySpan, daysIn } from '@/lib/domain/time';
import { runCommands } from '@/lib/services/metering/group-commit';

/** The `days` whole days before `now`, by their date, and an empty today. */
export function dailyUntil(now, days, unitsOn) {
  const today = Math.floor(now.getTime() / DAY_MS);
  const dates = Array.from(
    { length: days },
    (_, index) => new Date((today - days + index) * DAY_MS),
  );
  return [...dates.map((date, index) => unitsOn(date, days - index)), 0];
}

export const isWeekday = (date) => date.getUTCDay() % 6 !== 0;

/** Repeatable numbers from 0 to 1, by Lehmer's generator. */
export function seededRandom(seed) {
  let state = seed;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/** Reports rows of `[time, quantity, operation]`: as history where the month is closed, like an import. */
export async function recordUsage(app, org, meterKey, rows) {
  const items = rows.map(([time, quantity, operation = '']) => {
    const event = { id: randomUUID(), meterKey, operation, quantity, timestamp: new Date(time) };
    const usage = { ...event, mode: 'live', apiKeyId: '', trusted: true, allowHistory: true };
    return { organizationId: org.id, command: { type: 'record', usage } };
  });
  const verdicts = await runCommands(app.ctx, items);
  expect(verdicts.filter(({ status }) => status !== 'accepted')).toEqual([]);
}

/** Rows for `recordUsage`: one at noon on each day from `first` to `last`. */
export function everyDay(first, last, quantity, operation?) {
  const days = daysIn({ start: new Date(first), end: daySpan(last).end });
  return days.map((day) => [`${day}T12:00:00Z`, quantity, operation]);
}
