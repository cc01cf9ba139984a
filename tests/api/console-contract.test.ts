import { beforeAll, describe, expect, test } from 'vitest';
import { useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { anyUrl, createCustomer, ok } from './support/customers';

const HISTORY = [
  { period: '2026-03', count: 73 },
  { period: '2026-02', count: 95 },
  { period: '2026-01', count: 42 },
  { period: '2025-12', count: 88 },
  { period: '2025-11', count: 56 },
  { period: '2025-10', count: 31 },
];

const USAGE = '/api/usage/transactions';
const configOf = ({ id }) => `/api/subscriptions/${id}/transaction-config`;
const send = (org, quantity) =>
  org.key.post('/api/v1/billing/events', {
    id: crypto.randomUUID(),
    meter: 'transactions',
    quantity,
  });

describe('the console family under the pipeline preset', () => {
  const app = useApp({ now: '2025-10-01T00:00:00Z', env: { HEADROOM_CATALOG: 'pipeline' } });
  let org;
  beforeAll(async () => {
    org = await createCustomer(app, { name: 'Synthetic Corp' });
    for (const { period, count } of HISTORY.toReversed()) {
      await app.setClock(`${period}-05T00:00:00Z`);
      await org.track({ meter: 'transactions', quantity: count });
    }
  });

  test('the current usage', async () => {
    expect(await ok(org.session.get(USAGE))).toEqual({
      organizationId: org.id,
      currentCount: 73,
      limit: 100,
      percentUsed: 73,
      overagePolicy: 'hard_limit',
      isOverLimit: false,
      period: '2026-03',
    });
  });

  test('the history has 12 months unless asked, and at most 24', async () => {
    const history = (query) => org.session.get(`${USAGE}/history${query}`);
    expect(await ok(history('?months=6'))).toEqual({ organizationId: org.id, history: HISTORY });
    expect((await ok(history(''))).history.slice(11)).toEqual([{ period: '2025-04', count: 0 }]);
    expect((await ok(history('?months=24'))).history).toHaveLength(24);
    for (const months of [0, 25, 'six']) {
      expect(outcome(await history(`?months=${months}`))).toBe('400 VALIDATION_FAILED');
    }
  });

  test("an admin's override holds for the very next event", async () => {
    const config = { organizationId: org.id, organizationName: 'Synthetic Corp', planKey: 'free' };
    expect(await ok(org.session.get(configOf(org)))).toEqual({
      ...config,
      transactionLimit: 100,
      overagePolicy: 'hard_limit',
    });
    expect(outcome(await send(org, 428))).toBe('402 PLAN_QUOTA_EXCEEDED');

    const change = { transactionLimit: 500, overagePolicy: 'warn' };
    expect(await ok(app.service.put(configOf(org), change))).toEqual({ ...config, ...change });
    await ok(send(org, 427));
    expect(await ok(org.session.get(USAGE))).toMatchObject({
      percentUsed: 100,
      isOverLimit: false,
    });
    await ok(send(org, 1));
    expect(await ok(org.session.get(USAGE))).toMatchObject({
      percentUsed: 100.2,
      isOverLimit: true,
    });
  });

  test.each([
    { transactionLimit: null, overagePolicy: 'warn' },
    { transactionLimit: -1, overagePolicy: 'warn' },
    { transactionLimit: 1.5, overagePolicy: 'warn' },
    { transactionLimit: 5, overagePolicy: null },
    { transactionLimit: 5, overagePolicy: 'bill' },
    { transactionLimit: 5 },
    { overagePolicy: 'warn' },
  ])('the override %j is refused', async (change) => {
    expect(outcome(await app.service.put(configOf(org), change))).toBe('400 VALIDATION_FAILED');
  });

  test('an unknown organization or plan is not found', async () => {
    const change = { transactionLimit: 5, overagePolicy: 'warn' };
    for (const path of [configOf({ id: 'org_unknown' }), '/api/plan-configurations/gold']) {
      expect(outcome(await app.service.put(path, change))).toBe('404 NOT_FOUND');
    }
  });

  test('the subscription, and the default plan without one', async () => {
    const paying = await createCustomer(app, { plan: 'individual' });
    expect(
      await ok(paying.session.get(`/api/stripe/subscription?organizationId=${paying.id}`)),
    ).toEqual({
      hasSubscription: true,
      isActive: true,
      subscription: {
        id: expect.stringMatching(/^sub_/),
        status: 'active',
        planKey: 'individual',
        planName: 'Individual',
        currentPeriodEnd: '2026-04-05T00:00:00Z',
        cancelAtPeriodEnd: false,
      },
    });
    expect(await ok(org.session.get('/api/stripe/subscription'))).toMatchObject({
      hasSubscription: false,
      isActive: true,
      subscription: { planKey: 'free', status: 'active' },
    });
  });

  test('checkout and the portal', async () => {
    const open = (kind, fields?) =>
      org.session.post(`/api/stripe/create-${kind}-session`, { organizationId: org.id, ...fields });
    expect(await ok(open('checkout', { planKey: 'individual' }))).toEqual({ url: anyUrl });
    expect(await ok(open('portal'))).toEqual({ url: anyUrl });
    expect(outcome(await open('checkout', { planKey: 'gold' }))).toBe('400 INVALID_PLAN');
  });

  test('a plan edit reaches every organization without an override', async () => {
    const plan = (planKey, displayName, transactionLimit, overagePolicy) => ({
      id: `plan_${planKey}`,
      planKey,
      displayName,
      transactionLimit,
      overagePolicy,
    });
    expect(await ok(app.service.get('/api/plan-configurations'))).toEqual([
      plan('free', 'Free', 100, 'hard_limit'),
      plan('individual', 'Individual', -1, 'warn'),
      plan('team', 'Team', -1, 'warn'),
    ]);
    const plain = await createCustomer(app);
    const change = { transactionLimit: 200, overagePolicy: 'hard_limit' };
    expect(await ok(app.service.put('/api/plan-configurations/free', change))).toEqual(
      plan('free', 'Free', 200, 'hard_limit'),
    );
    await ok(send(plain, 200));
    expect(outcome(await send(plain, 1))).toBe('402 PLAN_QUOTA_EXCEEDED');
    expect((await ok(org.session.get(USAGE))).limit).toBe(500);
  });

  test('unlimited marker: -1 with 500 used is not over the limit, raises no alert and refuses nothing', async () => {
    const change = { transactionLimit: -1, overagePolicy: 'hard_limit' };
    await ok(app.service.put('/api/plan-configurations/free', change));
    const unlimited = await createCustomer(app);
    await ok(send(unlimited, 500));
    expect(await ok(unlimited.session.get(USAGE))).toMatchObject({
      currentCount: 500,
      limit: -1,
      percentUsed: 0,
      isOverLimit: false,
    });
    const { meters } = await ok(unlimited.key.get('/api/v1/billing/meters'));
    expect(meters).toMatchObject([{ used: 500, limit: null, remaining: null }]);
    expect(await app.ctx.db.alert.count({ where: { organizationId: unlimited.id } })).toBe(0);
    expect(await ok(send(unlimited, 1))).toMatchObject({ status: 'accepted', limit: null });
  });
});
