import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findCrossing } from '@/lib/domain/forecast/crossing';
import { projectPeriod } from '@/lib/domain/forecast/project-period';
import { calendarPeriod } from '@/lib/domain/periods/period';
import { monthOf } from '@/lib/domain/time';
import { dailyUntil, isWeekday, seededRandom } from '@/tests/support/synthetic-usage';

// A Wednesday. December has 16 days left, 12 of them weekdays.
const NOW = new Date('2026-12-16T00:00:00Z');

const inMonth = (now) => ({ now, period: calendarPeriod(monthOf(now)) });
const projectMonth = (daily, now) => projectPeriod({ daily }, inMonth(now));
const project = (days, unitsOn, now = NOW) => projectMonth(dailyUntil(now, days, unitsOn), now);
const toCome = ({ projected, used }) => projected - used;
const width = ({ low, high }) => high - low;

describe('the month-end total', () => {
  test('projection edge dates: 1.5M at 100K a day projects 3.1M on 16 December', () => {
    const expected = {
      used: 1_500_000,
      projected: 3_100_000,
      dailyRate: 100_000,
      daysRemaining: 16,
    };
    expect(project(15, () => 100_000)).toMatchObject(expected);
    expect(project(500, () => 100_000)).toMatchObject(expected);
  });

  test.each([15, 8, 1, 0])(
    'projection edge dates: one lump of 1.5M %i days ago projects 3.1M',
    (ago) => {
      const lump = Array.from({ length: 30 }, (_, index) => (29 - index === ago ? 1_500_000 : 0));
      const forecast = projectMonth(lump, NOW);
      expect(forecast).toMatchObject({ projected: 3_100_000, low: 1_500_000, history: 'short' });
    },
  );

  test('projection edge dates: the first instant and the last second of a month', () => {
    expect(project(60, () => 100, new Date('2026-12-01T00:00:00Z'))).toMatchObject({
      used: 0,
      projected: 3100,
    });
    const lastSecond = new Date('2026-12-31T23:59:59Z');
    expect(project(60, () => 100, lastSecond)).toMatchObject({ used: 3000, projected: 3000 });
    expect(projectMonth([500], new Date('2026-12-01T00:00:00Z')).projected).toBe(500 + 31 * 500);
  });

  test('whatever the usage and the moment, it is finite, ordered and never below what is used', () => {
    const units = fc.oneof(
      fc.constant(0),
      fc.constant(null),
      fc.nat(100),
      fc.nat(1e9).map((n) => n * 1000),
    );
    const instant = fc.date({
      min: new Date('2024-01-01'),
      max: new Date('2030-01-01'),
      noInvalidDate: true,
    });
    const series = fc.oneof(
      fc.array(units, { maxLength: 20 }),
      fc.array(units, { maxLength: 420, size: 'max' }),
    );
    fc.assert(
      fc.property(series, instant, (daily, now) => {
        const { used, projected, dailyRate, daysRemaining, path } = projectMonth(daily, now);
        expect(Math.abs(used + dailyRate * daysRemaining - projected)).toBeLessThan(1);
        expect(path.at(-1).low).toBeGreaterThanOrEqual(used);
        const sound = path.every(
          (point, index) =>
            [point.low, point.projected, point.high].every(Number.isSafeInteger) &&
            point.low <= point.projected &&
            point.projected <= point.high &&
            ['low', 'projected', 'high'].every(
              (bound) => point[bound] >= (path[index - 1]?.[bound] ?? 0),
            ),
        );
        expect(sound).toBe(true);
      }),
      { numRuns: 300 },
    );
  });

  test('no usage projects nothing, and says that there is no history', () => {
    expect(project(90, () => 0)).toMatchObject({ projected: 0, high: 0, history: 'none' });
  });

  test.each([
    ['evenly', 50],
    ['all in the morning', 100],
    ['all in the evening', 0],
  ])('a day worked %s projects the same total at noon', (_, soFar) => {
    const noon = new Date('2026-12-16T12:00:00Z');
    const daily = dailyUntil(noon, 60, () => 100).with(-1, soFar);
    expect(projectMonth(daily, noon).projected).toBe(3100);
  });
});

describe('what it learns', () => {
  test('the weekday rhythm, from earlier months too', () => {
    const weekdays = (date) => (isWeekday(date) ? 1000 : 0);
    expect(toCome(project(84, weekdays))).toBe(12 * 1000);
    // August 2026 opens with a weekend, and has 21 weekdays.
    expect(project(84, weekdays, new Date('2026-08-03T00:00:00Z'))).toMatchObject({
      used: 0,
      projected: 21_000,
    });
  });

  test('a weekly job: two more Sundays', () => {
    expect(toCome(project(84, (date) => (date.getUTCDay() === 0 ? 7000 : 0)))).toBe(14_000);
  });

  test.each([
    ['the 20th', (date) => date.getUTCDate() === 20, 5000],
    ['the last day', (date) => new Date(+date + 864e5).getUTCDate() === 1, 5000],
    ['the 5th, which is past', (date) => date.getUTCDate() === 5, 0],
  ])('a monthly job on %s', (_, runs, extra) => {
    expect(toCome(project(84, (date) => (runs(date) ? 5100 : 100)))).toBe(1600 + extra);
  });

  test("last year's holiday: eight days at half the usage", () => {
    const onHoliday = (date) => date.getUTCMonth() === 11 && date.getUTCDate() >= 24;
    expect(toCome(project(420, (date) => (onHoliday(date) ? 500 : 1000)))).toBe(8 * 1000 + 8 * 500);
  });

  test('a lasting fall a year ago is no holiday', () => {
    expect(toCome(project(420, (date) => (date < new Date('2025-12-24') ? 3000 : 1000)))).toBe(
      16_000,
    );
  });

  test.each([1, 2, 9])(
    'a one-off spike %i days ago counts as used, and is not expected again',
    (ago) => {
      const forecast = project(60, (_, daysAgo) => (daysAgo === ago ? 50_000 : 1000));
      expect(forecast).toMatchObject({ used: 64_000, projected: 80_000 });
    },
  );

  test('a spike in its second day is not expected to last, but the range allows that it may', () => {
    const forecast = project(60, (_, daysAgo) => (daysAgo <= 2 ? 20_000 : 1000));
    expect([toCome(forecast), forecast.high - forecast.used]).toEqual([16 * 1000, 16 * 20_000]);
  });

  test('an outage of two days is not expected again', () => {
    expect(toCome(project(60, (_, daysAgo) => (daysAgo <= 2 ? 0 : 1000)))).toBe(16_000);
  });

  test.each([3000, 200, 0])(
    'a change from 1,000 to %i a day is followed after three days',
    (level) => {
      expect(toCome(project(60, (_, daysAgo) => (daysAgo <= 3 ? level : 1000)))).toBe(16 * level);
    },
  );

  test('a lasting change is followed through noise of ±20%', () => {
    const random = seededRandom(7);
    const forecast = project(
      84,
      (_, daysAgo) => (daysAgo <= 7 ? 3000 : 1000) * (0.8 + 0.4 * random()),
    );
    expect(toCome(forecast) / (16 * 3000)).toBeCloseTo(1, 0.7);
  });

  test('sparse usage, on every fifth day, is expected to go on', () => {
    const forecast = project(84, (_, daysAgo) => (daysAgo % 5 === 4 ? 5000 : 0));
    expect(toCome(forecast) / 16_000).toBeCloseTo(1, 0.4);
  });

  test('the days before the first usage are not zeros, nor are days whose demand is unknown', () => {
    expect(toCome(project(84, (_, daysAgo) => (daysAgo <= 3 ? 1000 : 0)))).toBe(16_000);
    expect(toCome(project(84, (_, daysAgo) => (daysAgo <= 10 ? null : 1000)))).toBe(16_000);
  });

  test('with little history it says so, and the range is wider', () => {
    const [young, old] = [4, 84].map((days) => project(days, () => 1000));
    expect([young.history, old.history]).toEqual(['short', 'enough']);
    expect(width(young)).toBeGreaterThan(5 * width(old));
  });
});

describe('running out', () => {
  const { path } = project(60, () => 100_000);

  test.each([
    [2_550_000, '2026-12-26T12:00:00.000Z'],
    [1_510_000, '2026-12-16T02:24:00.000Z'],
    [950_000, '2026-12-10T00:00:00.000Z'],
    [3_100_000, undefined],
  ])('a limit of %i at 100K a day runs out at %s', (limit, expected) => {
    expect(findCrossing(path, limit, inMonth(NOW))?.toISOString()).toBe(expected);
  });
});
