import { expect, test } from 'vitest';
import { classifyChange, resolvePurchase } from '@/lib/domain/billing/plan-change';
import { featuresLost, planDifferences } from '@/lib/domain/billing/plan-differences';
import { allowedReturnUrl } from '@/lib/domain/billing/return-url';
import { addInterval } from '@/lib/domain/billing/subscription';
import { planInForce } from '@/lib/domain/catalog/lookup';
import { planTerms } from '@/lib/domain/terms';
import { readCatalogSource } from '@/lib/services/catalog/read-catalog-source';
import { PROJECT_ROOT } from '@/tests/support/postgres';

const catalog = readCatalogSource({ projectRoot: PROJECT_ROOT }, 'compute');
const purchase = (text) => {
  const [planKey, interval, seats = 1] = text.split(' ');
  return { planKey, interval, seats: Number(seats), unitPriceCents: 1234 };
};

test.each([
  ['pro month', 'pro month', 'unchanged'],
  ['payg month', 'starter month', 'upgrade'],
  ['pro year', 'scale month', 'upgrade'],
  ['scale month', 'pro year', 'downgrade'],
  ['pro month 5', 'pro year 3', 'upgrade'],
  ['pro year 3', 'pro month 5', 'downgrade'],
  ['pro month 3', 'pro month 4', 'upgrade'],
  ['pro month 4', 'pro month 3', 'downgrade'],
])('%s to %s is: %s', (from, to, kind) => {
  expect(classifyChange(catalog, purchase(from), purchase(to))).toBe(kind);
});

test('a subscriber keeps their price and their plan after it is archived; no one else gets it', () => {
  const archived = {
    ...catalog,
    plans: catalog.plans.map((plan) => ({ ...plan, archived: plan.key === 'pro' })),
  };
  expect(resolvePurchase(archived, { planKey: 'pro' }, purchase('pro year'))).toEqual(
    purchase('pro year'),
  );
  expect(() => resolvePurchase(archived, { planKey: 'pro' })).toThrow('no plan "pro" on offer');
});

test('a plan with no annual price is bought monthly by an annual subscriber', () => {
  expect(resolvePurchase(catalog, { planKey: 'payg' }, purchase('pro year')).interval).toBe(
    'month',
  );
});

test('a month after January 31 is the end of February', () => {
  expect(addInterval(new Date('2026-01-31T23:30:00Z'), 'month')).toEqual(
    new Date('2026-02-28T23:30:00Z'),
  );
});

test('what one direction gains, the other loses', () => {
  const [free, pro] = ['free', 'pro'].map((key) => planTerms(planInForce(catalog, key)));
  const [up, down] = [planDifferences(catalog, free, pro), planDifferences(catalog, pro, free)];
  expect(up.gains).toContainEqual(expect.stringMatching(/: 10,000 → 20,000,000 FCU a month$/));
  expect(down.losses).toContainEqual(expect.stringMatching(/stops at the limit$/));
  expect(down.losses).toContain('Priority compute queue');
  expect([up.losses, down.gains, up.gains.length]).toEqual([[], [], down.losses.length]);
});

test('a meter that falls to nothing gains no rate limit, and a number that falls is not given up', () => {
  const pro = planInForce(catalog, 'pro');
  const { api_requests, ...others } = pro.allowances;
  const [from, to] = [planTerms(pro), planTerms({ ...pro, allowances: others })];
  expect(planDifferences(catalog, from, to).gains).toEqual([]);
  expect(planDifferences(catalog, to, from).losses).toEqual([]);

  const counted = { ...catalog, features: [{ key: 'boards', name: 'Boards', kind: 'number' }] };
  const having = (boards) => planTerms({ ...pro, features: { boards } });
  expect(featuresLost(counted, having(10), having(5))).toEqual(['Boards: 10 → 5']);
});

const rules = {
  appUrl: 'https://app.example.test',
  returnUrlAllowlist: ['*.shop.test', 'localhost', 'https://docs.test:8443'],
};

test.each([
  ['/billing?tab=1', 'https://app.example.test/billing?tab=1'],
  [
    'https://eu.shop.test/done?id={CHECKOUT_SESSION_ID}',
    'https://eu.shop.test/done?id={CHECKOUT_SESSION_ID}',
  ],
  ['http://localhost:5173/', 'http://localhost:5173/'],
  ['https://DOCS.test:8443', 'https://docs.test:8443/'],
])('%s is an allowed return address', (value, resolved) => {
  expect(allowedReturnUrl(rules, 'return_url', value)).toBe(resolved);
});

test.each([
  '',
  'billing',
  '/\\other.test',
  '/\t/other.test',
  'javascript:alert(1)',
  'https://app.example.test@other.test',
  'https://user@app.example.test',
  'http://app.example.test',
  'https://app.example.test:8443',
  'https://myshop.test',
  'http://eu.shop.test',
  'https://docs.test',
])('%j is not', (value) => {
  expect(() => allowedReturnUrl(rules, 'return_url', value)).toThrow('allow-list');
});
