import fc from 'fast-check';
import { expect, test } from 'vitest';
import { closedThrough } from '@/lib/domain/periods/period';
import { addMonths, dayOf, daySpan, daysIn, monthOf, monthSpan } from '@/lib/domain/time';

const instants = fc.date({
  min: new Date('2000-01-01'),
  max: new Date('2200-01-01'),
  noInvalidDate: true,
});

test('an instant lies in its own half-open month and day', () => {
  fc.assert(
    fc.property(instants, (instant) => {
      for (const { start, end } of [monthSpan(monthOf(instant)), daySpan(dayOf(instant))]) {
        expect(start <= instant && instant < end).toBe(true);
      }
    }),
  );
});

test('months tile time, and adding them can be undone', () => {
  fc.assert(
    fc.property(instants.map(monthOf), fc.integer({ min: -300, max: 300 }), (month, count) => {
      expect(monthSpan(month).end).toEqual(monthSpan(addMonths(month, 1)).start);
      expect(addMonths(addMonths(month, count), -count)).toBe(month);
    }),
  );
});

test.each([
  ['2026-02', 28],
  ['2028-02', 29],
  ['2100-02', 28],
  ['2026-03', 31],
  ['2026-11', 30],
])('%s has %i days, whatever the local zone does', (month, days) => {
  expect(daysIn(monthSpan(month))).toHaveLength(days);
});

test('a month stays open for 24 hours after it ends', () => {
  expect(monthOf(closedThrough(new Date('2027-01-01T23:59:59.999Z')))).toBe('2026-12');
  expect(monthOf(closedThrough(new Date('2027-01-02T00:00:00Z')))).toBe('2027-01');
});
