import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decide } from '@/lib/domain/metering/decide';
import { CENT, NOW, openBook } from './support/book';

const by = { testKey: false, operator: false };

const usage = (id, meterKey, quantity, mode = 'live') => ({
  id,
  meterKey,
  quantity,
  mode,
  operation: '',
  apiKeyId: '',
  trusted: false,
});
const record = (book, ...args) => decide(book, { type: 'record', usage: usage(...args) });

const limits = fc.nat(60);
const quantities = fc.nat(30);
const meterKeys = fc.constantFrom('a', 'b');

test('however usage is split into events, the charge is the units past the limit', () => {
  fc.assert(
    fc.property(limits, fc.array(quantities), (limit, parts) => {
      const book = openBook({ limit, policy: 'bill', capCents: null });
      parts.forEach((quantity, index) => record(book, `e${index}`, 'a', quantity));
      const total = parts.reduce((sum, part) => sum + part, 0);
      expect(book.spendNanos('2026-04')).toBe(BigInt(Math.max(0, total - limit)) * 3n * CENT);
    }),
  );
});

test('an event is refused exactly when it would pass the cap, and check agrees', () => {
  const events = fc.array(fc.tuple(meterKeys, quantities), { maxLength: 30 });
  fc.assert(
    fc.property(limits, fc.integer({ min: 1, max: 400 }), events, (limit, capCents, sent) => {
      const book = openBook({ limit, policy: 'bill', capCents });
      let used = { a: 0, b: 0 };
      sent.forEach(([key, quantity], index) => {
        const after = { ...used, [key]: used[key] + quantity };
        const fits =
          Math.max(0, after.a - limit) * 3 + Math.max(0, after.b - limit) * 7 <= capCents;
        const checked = decide(book, { type: 'check', usage: usage('', key, quantity) });
        const recorded = record(book, `e${index}`, key, quantity);
        expect([checked.status, recorded.status]).toEqual(
          Array(2).fill(fits ? 'accepted' : 'refused'),
        );
        if (fits) used = after;
      });
    }),
  );
});

test('with holds in any order, no limit or cap is passed and nothing held goes uncharged', () => {
  const step = fc.record({
    type: fc.constantFrom('record', 'hold', 'hold', 'settle', 'release'),
    slot: fc.nat(5),
    key: meterKeys,
    quantity: quantities,
  });
  const terms = fc.record({
    limit: limits,
    policy: fc.constantFrom('bill', 'hard_limit'),
    capCents: fc.integer({ min: 1, max: 400 }),
  });
  fc.assert(
    fc.property(terms, fc.array(step, { minLength: 10, maxLength: 40 }), (given, steps) => {
      const book = openBook(given);
      const open = [];
      const settle = (holdId, quantity) =>
        expect(decide(book, { type: 'settle', holdId, quantity, by }).status).toBe('accepted');
      steps.forEach(({ type, slot, key, quantity }, index) => {
        const id = `s${index}`;
        if (type === 'record' || type === 'hold') {
          const { status } = decide(book, {
            type,
            usage: usage(id, key, quantity),
            expiresInSeconds: 60,
          });
          if (type === 'hold' && status === 'accepted') open.push([id, quantity]);
          return;
        }
        for (const [holdId] of open.splice(slot, 1)) {
          if (type === 'settle') settle(holdId, quantity);
          else decide(book, { type, holdId, by });
        }
      });
      for (const [holdId, quantity] of open) settle(holdId, quantity);

      const [a, b] = book.catalog.meters.map((meter) =>
        Math.max(0, book.used(meter, NOW) - given.limit),
      );
      if (given.policy === 'hard_limit') expect([a, b]).toEqual([0, 0]);
      expect(book.spendNanos('2026-04')).toBe(BigInt(a * 3 + b * 7) * CENT);
      expect(a * 3 + b * 7).toBeLessThanOrEqual(given.capCents);
    }),
    { numRuns: 500 },
  );
});
