import fc from 'fast-check';
import { expect, test } from 'vitest';
import { contentSecurityPolicy } from '@/app/_lib/content-security-policy';
import { axisTicks, shortValue } from '@/components/charts/format';
import { formatTrend } from '@/components/format';
import { readableAccents } from '@/components/ui/accent';
import { explainUnit } from '@/components/usage/weights';
import { readTypedCents } from '@/lib/domain/portal/typed-amount';

test.each([
  ['17.99', 1799],
  ['0.1', 10],
  ['.5', 50],
  [' $1,250. ', 125_000],
  ['17,99', null],
  ['1.005', null],
  ['1e3', null],
  ['-5', null],
  ['0.00', null],
  ['', null],
])('a typed limit of "%s" is %s cents', (text, cents) => {
  expect(readTypedCents(text)).toBe(cents);
});

test.each([
  [11.5, '+11.5%'],
  [-7, '−7%'],
  [0, '0%'],
  [-0, '0%'],
  [null, 'New'],
])('a trend of %s reads "%s"', (trendPercent, text) => {
  expect(formatTrend({ trendPercent })).toBe(text);
});

test('an accent that already reads well is kept, and any other is made to', () => {
  expect(readableAccents('#4338ca').light).toBe('#4338ca');
  const luminance = (colour) =>
    [...Buffer.from(colour.slice(1), 'hex')]
      .map((byte) => (byte <= 10 ? byte / 3294.6 : ((byte + 14.025) / 269.025) ** 2.4))
      .reduce((sum, value, index) => sum + value * [0.2126, 0.7152, 0.0722][index], 0.05);
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 3, maxLength: 3 }), (bytes) => {
      const { light, dark } = readableAccents(`#${Buffer.from(bytes).toString('hex')}`);
      // Against the most tinted background of each scheme.
      expect(luminance('#f3f2ee') / luminance(light)).toBeGreaterThan(4.5);
      expect(luminance(dark) / luminance('#212124')).toBeGreaterThan(4.5);
    }),
  );
});

test.each([
  [[0], [0, 1]],
  [[3], [0, 1, 2, 3]],
  [
    [-30, 45],
    [-40, -20, 0, 20, 40, 60],
  ],
  [[2.5e9], [0, 0.5e9, 1e9, 1.5e9, 2e9, 2.5e9]],
])('an axis for %j has the ticks %j', (values, ticks) => {
  expect(axisTicks(values, 'count')).toEqual(ticks);
});

test('an axis label has at most six characters, at any scale', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 0, max: 999 }),
      fc.integer({ min: 0, max: 12 }),
      (digits, zeros) => {
        expect(shortValue(digits * 10 ** zeros, 'usd').length).toBeLessThanOrEqual(6);
      },
    ),
  );
});

test.each([
  [{}, undefined],
  [{ Chat: 1, Search: 1 }, undefined],
  [{ Render: 4 }, 'Work is counted in credits, 4 for each operation.'],
  [
    { Train: 2500, Read: 1, Render: 4 },
    'Work is counted in credits, from 1 for “Read” to 2,500 for “Train”.',
  ],
])('a unit with the weights %j is explained as: %s', (weights, sentence) => {
  const operations = Object.entries(weights).map(([name, weight]) => ({ name, weight }));
  operations.push({ name: 'Retired', weight: 9000, archived: true });
  expect(explainUnit({ unit: 'credits', operations })).toBe(sentence);
});

test('the content security policy names outside hosts only where they are used', () => {
  expect(contentSecurityPolicy({ gateway: 'mock', brand: {} }, 'n')).not.toContain('http');
  const policy = contentSecurityPolicy(
    {
      gateway: 'stripe',
      clerk: { publishableKey: `pk_live_${btoa('clerk.example.com$')}` },
      brand: { logoUrl: 'https://cdn.example.com/logo.svg?a;script-src' },
    },
    'n',
  );
  const sources = Object.fromEntries(
    policy.split('; ').map((part) => [part.split(' ')[0], part.split(' ').slice(1)]),
  );
  expect(sources['script-src']).toEqual(["'nonce-n'", "'strict-dynamic'"]);
  expect(sources['frame-src']).toContain('https://js.stripe.com');
  expect(sources['connect-src']).toContain('https://clerk.example.com');
  expect(sources['img-src']).toContain('https://cdn.example.com');
});
