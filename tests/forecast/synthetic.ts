import { DAY_MS } from '@/lib/domain/period';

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

/** Reports usage as history where its month is closed, as an import does. */
export async function recordHistory(app, org, meterKey, rows) {
  const commands = rows.map(([time, quantity, operation = ''], index) => ({
    type: 'record',
    usage: {
      id: `history-${meterKey}-${index}`,
      meterKey,
      operation,
      quantity,
      timestamp: new Date(time),
      mode: 'live',
      apiKeyId: '',
      trusted: true,
      allowHistory: true,
    },
  }));
  return commands;
}
