import { describe, expect, test } from 'vitest';
import { withGateway } from '@/lib/services/billing/gateway';
import { assignManagedPlan } from '@/lib/services/billing/subscription/managed-plan';
import { storeSnapshot } from '@/lib/services/billing/sync/store-snapshot';
import { sync, syncOrganization } from '@/lib/services/billing/sync/sync-organization';
import { SYSTEM, takeTurn } from '@/lib/services/billing/sync/turn';
import { runDueWork } from '@/lib/services/operations/worker/run-due-work';
import { appForTest } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { stripeOf } from '@/tests/support/stripe';
import { API, APRIL, newCustomer, sharedApp, subscriber } from './support';

describe('with Stripe failing', () => {
  const shared = sharedApp({ env: { DATABASE_POOL_SIZE: '3', LOG_LEVEL: 'silent' } });

  test('reads and metering work, and payment actions answer 502', async () => {
    const { app, stripe } = shared();
    const orgs = await Promise.all(Array.from({ length: 4 }, () => subscriber(app, 'pro')));
    const free = await newCustomer(app);
    stripe.fail({ how: 'unreachable' });
    const answers = await Promise.all([
      orgs[0].subscribe('scale'),
      orgs[1].cancel(),
      orgs[2].admin.post(`${API}/portal`),
      orgs[3].billing.post(`${API}/subscription/preview`, { plan: 'scale' }),
      free.checkout('pro'),
    ]);
    expect(answers.map(outcome)).toEqual(Array(5).fill('502 STRIPE_UNAVAILABLE'));
    expect(await orgs[0].subscription()).toMatchObject({ plan: 'pro', status: 'active' });
    expect(await orgs[0].invoices()).toHaveLength(1);
    expect(outcome(await orgs[0].track('fcu', 1))).toBe('200');
  });

  test.each(['hang', 'trickle'])(
    'a request ends at its deadline when Stripe’s answer would %s',
    async (how) => {
      const { app, stripe } = shared();
      stripe.fail({ how });
      const request = withGateway(app.ctx, (gateway) =>
        gateway.stripe.v1.prices.list({}, { timeout: 300 }),
      );
      await expect(request).rejects.toMatchObject({ code: 'STRIPE_UNAVAILABLE' });
    },
  );

  test('more turns than the pool has connections leave metering running', async () => {
    const { app } = shared();
    const orgs = await Promise.all(Array.from({ length: 5 }, () => newCustomer(app)));
    const nested = ([org, ...rest]) =>
      org ? takeTurn(app.ctx, SYSTEM, org.id, () => nested(rest)) : orgs[0].track('fcu', 1);
    expect(outcome(await nested(orgs))).toBe('200');
  });

  test.each(['lost_reply', 500])('an upgrade retried after a %s charges once', async (how) => {
    const { app, stripe } = shared();
    const org = await subscriber(app, 'pro');
    await stripe.holdWebhooks();
    stripe.fail({ how, match: /^POST .v1.subscriptions/ });
    expect(outcome(await org.subscribe('scale'))).toBe('502 STRIPE_UNAVAILABLE');
    stripe.heal();
    expect((await org.subscribe('scale')).body.plan).toBe('scale');
    expect(await org.charges()).toEqual([4900, 15_000]);
  });

  test('a first payment that Stripe carries out late, after its retry began, is not repeated', async () => {
    const { app, stripe } = shared();
    const org = await newCustomer(app);
    await org.checkout('pro');
    await org.setCard('ok');
    const isCreation = ({ method, path }) => `${method} ${path}` === 'POST /v1/subscriptions';
    let delayed;
    stripe.fail({
      how: 'unreachable',
      match: (call) => isCreation(call) && Boolean((delayed = call)),
    });
    expect(outcome(await org.subscribe('pro'))).toBe('502 STRIPE_UNAVAILABLE');
    stripe.heal();

    expect((await org.subscribe('pro')).body.plan).toBe('pro');
    // On the wire, its quantity was text.
    const items = delayed.params.items.map((item) => ({
      ...item,
      quantity: Number(item.quantity),
    }));
    await stripe.sdk.v1.subscriptions.create(
      { ...delayed.params, items },
      { idempotencyKey: delayed.idempotencyKey },
    );
    expect(await org.charges()).toEqual([4900]);
  });

  test('a downgrade that stopped between its two requests is finished by its retry', async () => {
    const { app, stripe } = shared();
    const org = await subscriber(app, 'scale');
    stripe.fail({ how: 'unreachable', match: /^POST .v1.subscription_schedules.sub/ });
    expect(outcome(await org.subscribe('pro'))).toBe('502 STRIPE_UNAVAILABLE');
    stripe.heal();
    expect((await org.subscribe('pro')).body.scheduled_change.plan).toBe('pro');
  });

  const LATER = '2026-09-01T00:00:00Z';
  const plans = {
    cancellation: [(org) => org.cancel(), { status: 'cancelled' }],
    downgrade: [(org) => org.subscribe('starter'), { scheduled_change: { plan: 'starter' } }],
    'later end date': [
      async (org, { sdk }) =>
        sdk.v1.subscriptions.update((await org.view()).stripeSubscriptionId, {
          cancel_at: Date.parse(LATER) / 1000,
        }),
      { cancel_at: LATER },
    ],
  };
  const changes = {
    upgrade: [(org) => org.subscribe('scale'), ({ params }) => 'payment_behavior' in params],
    downgrade: [(org) => org.subscribe('starter'), ({ params }) => 'phases' in params],
    cancellation: [(org) => org.cancel(), ({ params }) => 'cancel_at_period_end' in params],
  };
  test.each([
    ['cancellation', 'upgrade'],
    ['downgrade', 'upgrade'],
    ['later end date', 'upgrade'],
    ['cancellation', 'downgrade'],
    ['downgrade', 'cancellation'],
  ])('a %s is put back after the %s that cleared it gets no answer', async (planned, asked) => {
    const { app, stripe } = shared();
    const [[plan, kept], [change, match]] = [plans[planned], changes[asked]];
    const org = await subscriber(app, 'pro');
    await plan(org, stripe);
    await stripe.holdWebhooks();
    stripe.fail({ how: 'unreachable', match });
    expect(outcome(await change(org))).toBe('502 STRIPE_UNAVAILABLE');
    stripe.heal();
    await syncOrganization(app.ctx, org.id);
    expect(await org.subscription()).toMatchObject({ plan: 'pro', ...kept });

    // It is put back only once, so the customer can still take it back.
    expect((await org.subscribe('pro')).body).toMatchObject({
      cancel_at: null,
      scheduled_change: null,
    });
  });

  test('a cancellation is not put back when the upgrade happened and only its answer was lost', async () => {
    const { app, stripe } = shared();
    const org = await subscriber(app, 'pro');
    await org.cancel();
    await stripe.holdWebhooks();
    stripe.fail({ how: 'lost_reply', match: changes.upgrade[1] });
    expect(outcome(await org.subscribe('scale'))).toBe('502 STRIPE_UNAVAILABLE');
    await syncOrganization(app.ctx, org.id);
    expect(await org.subscription()).toMatchObject({ plan: 'scale', cancel_at: null });
  });

  test('a 429 is waited out', async () => {
    const { app, stripe } = shared();
    const org = await subscriber(app, 'pro');
    stripe.fail({ how: 429, match: /^POST .v1.subscriptions/, times: 1 });
    expect((await org.subscribe('scale')).body.plan).toBe('scale');
    expect(await org.charges()).toEqual([4900, 15_000]);
  });

  test('a sync that stalled past its lease cannot store what it read', async () => {
    const { app } = shared();
    const org = await subscriber(app, 'pro');
    const stalled = takeTurn(app.ctx, SYSTEM, org.id, async (turn) => {
      const snapshot = await sync(turn);
      const data = { leaseToken: null };
      await app.ctx.db.payer.update({ where: { organizationId: org.id }, data });
      await storeSnapshot(turn, { ...snapshot, subscriptions: [] });
    });
    await expect(stalled).rejects.toMatchObject({ code: 'REQUEST_IN_PROGRESS' });
    expect((await org.subscription()).plan).toBe('pro');
  });
});

test('more requests than the pace allows in four seconds are refused, not queued', async () => {
  const app = await appForTest({ env: { HEADROOM_GATEWAY_REQUESTS_PER_SECOND: '1' } });
  // Slower than the setting can be, so that the second turn is five seconds off and none waits.
  app.ctx.config.gatewayRequestsPerSecond /= 5;
  const list = () =>
    withGateway(app.ctx, (gateway) =>
      gateway.stripe.v1.customers.list({}, { maxNetworkRetries: 0 }),
    );
  expect(await Promise.allSettled([list(), list()])).toMatchObject([
    { status: 'fulfilled' },
    { reason: { code: 'STRIPE_UNAVAILABLE' } },
  ]);
  expect(await stripeOf(app).takeCalls()).toHaveLength(1);
});

test('with the gateway disabled, assigned plans and statements work, and payments say why not', async () => {
  const app = await appForTest({ now: APRIL, env: { BILLING_GATEWAY: 'disabled' } });
  app.ctx.clock = { now: () => new Date(APRIL) };
  const org = await app.createOrganization();
  const answers = [
    await org.billing.post(`${API}/subscribe`, { plan: 'pro', email: 'ap@example.com' }),
    await org.admin.post(`${API}/checkout`, { plan: 'pro' }),
    await org.admin.post(`${API}/portal`),
    await org.billing.delete(`${API}/subscription`),
  ];
  expect(answers.map(outcome)).toEqual(Array(4).fill('402 BILLING_GATEWAY_DISABLED'));

  await assignManagedPlan(app.ctx, SYSTEM, org.id, 'pro');
  expect(outcome(await org.track('fcu', 25_000_000))).toBe('200');
  app.ctx.clock = { now: () => new Date('2026-05-02T00:00:00Z') };
  await runDueWork(app.ctx);
  expect((await org.billing.get(`${API}/statements`)).body.statements).toMatchObject([
    { month: '2026-04', status: 'external', total_cents: 1000, invoice_id: null },
  ]);
});
