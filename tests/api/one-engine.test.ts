import { beforeAll, describe, expect, test } from 'vitest';
import { useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { stripeOf } from '@/tests/support/stripe';
import { anyText, createCustomer, ok, payCheckout } from './support/customers';

/** What each family says of the organization's subscription. */
async function readEverywhere({ id, key }) {
  const [core, reports, console, account, platform] = await Promise.all(
    [
      '/api/v1/billing/subscription',
      '/api/v1/payments/subscription',
      '/api/stripe/subscription',
      '/v1/billing/subscription',
      `/platform/organizations/${id}/billing`,
    ].map((path) => ok(key.get(path))),
  );
  return {
    plans: [
      core.plan,
      reports.plan,
      console.subscription.planKey,
      account.plan,
      platform.plan.code,
    ],
    statuses: [core, reports, console.subscription, account, platform.subscription].map(
      ({ status }) => status,
    ),
    cancelling: [
      reports.cancel_at_period_end,
      console.subscription.cancelAtPeriodEnd,
      account.cancel_at !== null,
      platform.subscription.cancel_at !== null,
    ],
  };
}

const everywhere = (plan, { core = 'active', others = 'active', cancelling = false } = {}) => ({
  plans: Array(5).fill(plan),
  statuses: [core, ...Array(4).fill(others)],
  cancelling: Array(4).fill(cancelling),
});

describe('five families over one engine, under the compute preset', () => {
  const app = useApp();
  const subscribe = (org, plan) =>
    org.key.post('/api/v1/billing/subscribe', { plan, email: 'billing@example.com' });

  test('a plan changed through one family shows in all the others at once', async () => {
    const org = await createCustomer(app);
    expect(await readEverywhere(org)).toEqual(everywhere('free'));

    const checkout = `/platform/organizations/${org.id}/billing/checkout`;
    await payCheckout(
      app,
      (await ok(org.key.post(checkout, { plan_id: 'plan_starter' }))).session_id,
    );
    expect(await readEverywhere(org)).toEqual(
      everywhere('starter', { core: 'trial', others: 'trialing' }),
    );

    await ok(org.key.put('/v1/billing/subscription', { plan: 'pro' }));
    expect(await readEverywhere(org)).toEqual(everywhere('pro'));

    await ok(org.key.put('/api/v1/payments/subscription/upgrade', { new_plan: 'scale' }));
    expect(await readEverywhere(org)).toEqual(everywhere('scale'));

    await ok(org.key.delete('/v1/billing/subscription'));
    expect(await readEverywhere(org)).toEqual(
      everywhere('scale', { core: 'cancelled', cancelling: true }),
    );

    await ok(subscribe(org, 'scale'));
    expect(await readEverywhere(org)).toEqual(everywhere('scale'));
  });

  test('a limit overridden through one family shows in all the others at once', async () => {
    const org = await createCustomer(app);
    await org.track({ meter: 'transactions', quantity: 3 });
    const config = { transactionLimit: 7, overagePolicy: 'hard_limit' };
    await ok(app.service.put(`/api/subscriptions/${org.id}/transaction-config`, config));

    const read = (path) => ok(org.key.get(path));
    expect((await read('/api/v1/billing/meters')).meters).toContainEqual(
      expect.objectContaining({ key: 'transactions', used: 3, limit: 7 }),
    );
    expect(
      (await read('/api/v1/subscription-policies/limits')).limits.max_transactions_per_month,
    ).toBe(7);
    expect((await read('/v1/billing/usage')).usage).toMatchObject({
      transactions_used: 3,
      transactions_limit: 7,
    });
    expect((await read(`/platform/organizations/${org.id}/billing`)).usage).toContainEqual(
      expect.objectContaining({ metric: 'transactions', consumed: 3, limit: 7 }),
    );
  });

  test('a plan that is arranged with sales is refused, not reported as changed', async () => {
    const org = await createCustomer(app, { plan: 'pro' });
    const responses = [
      await org.key.put('/v1/billing/subscription', { plan: 'enterprise' }),
      await org.key.put('/api/v1/payments/subscription/upgrade', { new_plan: 'enterprise' }),
    ];
    expect(responses.map(outcome)).toEqual(['400 INVALID_PLAN', '400 INVALID_PLAN']);
  });

  test('a scenario past an allowance that is billed includes the charge', async () => {
    // Pro: $49, and 5M past its 20M at $2 a million. Starter is $9 + $48, pay as you go $50.
    const path = '/api/v1/subscription-policies/usage-scenarios?fcu=25000000&projects=11';
    expect(await ok(app.anonymous.get(path))).toMatchObject({
      recommended_plan: 'pro',
      monthly_cost: 59,
      yearly_cost: 608.04,
      savings_yearly: 99.96,
      headroom: { fcu: 0, projects: 14, transactions: null },
    });
  });

  describe('a month with billed tokens, then a failed renewal', () => {
    let org, payg;
    beforeAll(async () => {
      [org, payg] = [
        await createCustomer(app, { plan: 'pro' }),
        await createCustomer(app, { plan: 'payg' }),
      ];
      await org.track({ meter: 'llm_tokens', operation: 'chat', quantity: 3_000_000 });
      await payg.track({ meter: 'llm_tokens', quantity: 100_000 });
    });

    test('the next invoice is the one that falls due first', async () => {
      const nextOf = async ({ key }) =>
        (await ok(key.get('/api/v1/payments/subscription'))).next_invoice;
      expect(await nextOf(org)).toEqual({
        amount: 5,
        currency: 'usd',
        due_date: '2026-05-02T00:00:00Z',
      });
      expect(await nextOf(payg)).toMatchObject({ amount: 1 });
    });

    test('finalizing tells the list cost from what is billed, and names the invoice', async () => {
      await app.setClock('2026-05-01T00:00:00Z');
      const closed = await ok(org.key.post('/api/v1/billing/llm/finalize/2026/4'));
      expect(closed).toMatchObject({ total_cost: 30, billed_cost: 5, invoice_id: anyText });
      const { data } = await ok(org.key.get('/v1/billing/invoices?limit=1'));
      expect(data).toMatchObject([{ id: closed.invoice_id, amount: 500, plan: null }]);
    });

    test('past due shows everywhere, and cancelling then ends the plan at once', async () => {
      await org.setCard('declined');
      await stripeOf(app).advanceTo('2026-05-11T12:00:00Z');
      expect(await readEverywhere(org)).toEqual(
        everywhere('pro', { core: 'past_due', others: 'past_due' }),
      );
      const { payments } = await ok(org.key.get('/api/v1/payments/history?limit=1'));
      expect(payments).toMatchObject([{ amount: 49, status: 'failed' }]);
      expect(await ok(org.key.post('/api/v1/payments/subscription/cancel'))).toMatchObject({
        status: 'canceled',
        cancel_at_period_end: false,
        features_available_until: '2026-05-11T12:00:00Z',
      });
      expect(await readEverywhere(org)).toEqual(everywhere('free'));
    });
  });
});
