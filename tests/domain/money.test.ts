import fc from 'fast-check';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { formatCharge, formatExactCharge, formatRate } from '@/lib/domain/format';
import {
  centsToDollars,
  centsToNanos,
  dollarsAsCents,
  dollarsAsNanos,
  nanosToCents,
  nanosToDollars,
} from '@/lib/domain/money';

const cents = dollarsAsCents(z.number());
const nanos = dollarsAsNanos(z.number());

test('any amount of cents survives the wire', () => {
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 1e11 }), (amount) => {
      expect(cents.parse(JSON.parse(JSON.stringify(centsToDollars(amount))))).toBe(amount);
    }),
  );
});

test('any rate of up to 15 digits survives the wire', () => {
  fc.assert(
    fc.property(fc.bigInt(0n, 10n ** 15n), (rate) => {
      expect(nanos.parse(nanosToDollars(rate))).toBe(rate);
    }),
  );
});

test('rounding to cents never adds, and loses less than a cent', () => {
  fc.assert(
    fc.property(fc.bigInt(0n, 10n ** 18n), (amount) => {
      const lost = amount - centsToNanos(nanosToCents(amount));
      expect(lost >= 0n && lost < 10_000_000n).toBe(true);
    }),
  );
});

test.each([0.001, 1.005, 0.1 + 0.2, 1e-7])('%d is no whole number of cents', (dollars) => {
  expect(cents.safeParse(dollars).success).toBe(false);
});

test('charges and rates read as people quote them', () => {
  expect([formatCharge(99_999_410_000n), formatExactCharge(99_999_410_000n)]).toEqual([
    '$99.99',
    '$99.99941',
  ]);
  expect([2000n, 500_000n, 100_000_000n].map(formatRate)).toEqual([
    '$2.00 per 1M',
    '$0.50 per 1K',
    '$0.10 each',
  ]);
});
