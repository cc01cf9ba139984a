import { beforeAll, describe, expect, test } from 'vitest';
import { useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { stripeOf } from '@/tests/support/stripe';
import { anyText, anyUrl, createCustomer, ok, payCheckout } from './support/customers';

const POLICIES = '/api/v1/subscription-policies';
const PAYMENTS = '/api/v1/payments';

const app = useApp({ now: '2024-07-01T00:00:00Z', env: { HEADROOM_CATALOG: 'industrial' } });
let org;
beforeAll(async () => {
  org = await createCustomer(app, { plan: 'professional' });
  await stripeOf(app).advanceTo('2024-08-01T00:00:00Z');
  await stripeOf(app).advanceTo('2024-08-27T00:00:00Z');
});

describe('subscription policies under the industrial preset', () => {
  const scenario = (query) => ok(app.anonymous.get(`${POLICIES}/usage-scenarios?${query}`));
  const check = (question) => ok(org.key.post(`${POLICIES}/check-limit`, question));

  test('the list of plans', async () => {
    const { plans } = await ok(app.anonymous.get(`${POLICIES}/plans`));
    expect(plans.map(({ id, price_monthly }) => [id, price_monthly])).toEqual([
      ['free', 0],
      ['professional', 99],
      ['small_teams', 199],
      ['enterprise', null],
    ]);
    const features = (max_machines, max_storage_mb, max_llm_tokens, paid) => ({
      max_machines,
      max_storage_mb,
      max_llm_tokens,
      semantic_analysis: paid,
      api_access: paid,
    });
    expect(plans.slice(0, 3)).toEqual([
      { id: 'free', name: 'Free', price_monthly: 0, features: features(2, 100, 50_000, false) },
      {
        id: 'professional',
        name: 'Professional',
        price_monthly: 99,
        features: features(25, 10_240, 2_500_000, true),
      },
      {
        id: 'small_teams',
        name: 'Small Teams',
        price_monthly: 199,
        features: features(null, 51_200, 10_000_000, true),
      },
    ]);
  });

  test('one plan', async () => {
    expect(await ok(app.anonymous.get(`${POLICIES}/plans/professional`))).toEqual({
      id: 'professional',
      name: 'Professional',
      description: anyText,
      price_monthly: 99,
      price_yearly: 990,
      features: {
        max_machines: 25,
        max_users: 10,
        max_storage_mb: 10_240,
        max_llm_tokens: 2_500_000,
        semantic_analysis: true,
        api_access: true,
        priority_support: true,
        custom_integrations: false,
      },
      rate_limits: { api_requests_per_minute: 100, api_requests_per_hour: 1000 },
    });
    expect((await ok(app.anonymous.get(`${POLICIES}/plans/plan_free`))).id).toBe('free');
    expect(outcome(await app.anonymous.get(`${POLICIES}/plans/gold`))).toBe('404 NOT_FOUND');
  });

  test("the organization's features and limits", async () => {
    expect(await ok(org.key.get(`${POLICIES}/features`))).toEqual({
      plan: 'professional',
      features: {
        chat: true,
        semantic_analysis: true,
        pdf_extraction: true,
        api_access: true,
        bulk_operations: true,
        priority_support: true,
        custom_branding: false,
        sso: false,
        dedicated_support: false,
      },
    });
    expect(await ok(org.key.get(`${POLICIES}/limits`))).toEqual({
      plan: 'professional',
      limits: {
        max_machines: 25,
        max_users: 10,
        max_components: 500,
        max_storage_mb: 10_240,
        max_llm_tokens_per_month: 2_500_000,
        api_requests_per_minute: 100,
        api_requests_per_hour: 1000,
        max_api_keys: 10,
      },
    });
  });

  test('check-limit allows up to the limit, and a deletion at it', async () => {
    const create = { resource: 'machines', action: 'create' };
    await org.track({ meter: 'machines', quantity: 18 });
    expect(await check(create)).toEqual({
      allowed: true,
      current_usage: 18,
      limit: 25,
      remaining: 7,
      message: expect.stringContaining('7 more machines'),
    });
    expect((await check({ ...create, quantity: 8 })).allowed).toBe(false);
    await org.track({ meter: 'machines', quantity: 7 });
    expect(await check(create)).toMatchObject({ allowed: false, current_usage: 25, remaining: 0 });
    expect((await check({ ...create, action: 'delete' })).allowed).toBe(true);
    const { body } = await org.key.post(`${POLICIES}/check-limit`, { resource: 'boats' });
    expect(body.error).toMatchObject({ code: 'VALIDATION_FAILED', details: { field: 'resource' } });
  });

  test('a usage scenario', async () => {
    expect(await scenario('machines=15&users=5&storage_gb=5')).toEqual({
      scenario: { machines: 15, users: 5, storage_gb: 5 },
      recommended_plan: 'professional',
      monthly_cost: 99,
      yearly_cost: 990,
      savings_yearly: 198,
      fits_within_limits: true,
      headroom: { machines: 10, users: 5, storage_gb: 5 },
    });
  });

  test.each([
    ['', 'free', 0],
    ['storage_gb=10', 'professional', 99],
    ['storage_gb=10.0001', 'small_teams', 199],
    ['machines=26', 'small_teams', 199],
    ['users=51', 'enterprise', null],
  ])('the scenario "%s" needs %s', async (query, recommended_plan, monthly_cost) => {
    expect(await scenario(query)).toMatchObject({ recommended_plan, monthly_cost });
  });

  test.each(['machines=-1', 'machines=1.5', 'users=many', 'storage_gb=1e308', 'users=Infinity'])(
    'the scenario "%s" is refused by name',
    async (query) => {
      const { body } = await app.anonymous.get(`${POLICIES}/usage-scenarios?${query}`);
      expect(body.error).toMatchObject({
        code: 'VALIDATION_FAILED',
        details: { field: query.split('=')[0] },
      });
    },
  );
});

describe('payments under the industrial preset', () => {
  test('the subscription', async () => {
    expect(await ok(org.key.get(`${PAYMENTS}/subscription`))).toEqual({
      subscription_id: expect.stringMatching(/^sub_/),
      plan: 'professional',
      status: 'active',
      current_period_start: '2024-08-01T00:00:00Z',
      current_period_end: '2024-08-31T23:59:59Z',
      cancel_at_period_end: false,
      payment_method: { type: 'card', brand: 'visa', last4: '4242' },
      next_invoice: { amount: 99, currency: 'usd', due_date: '2024-09-01T00:00:00Z' },
    });
  });

  test('the history, newest first and within its limit', async () => {
    const payment = (month, created_at) => ({
      id: anyText,
      amount: 99,
      currency: 'usd',
      status: 'succeeded',
      description: `Professional plan, ${month} 2024`,
      invoice_url: anyUrl,
      created_at,
    });
    const payments = [
      payment('August', '2024-08-01T00:00:00Z'),
      payment('July', '2024-07-01T00:00:00Z'),
    ];
    expect(await ok(org.key.get(`${PAYMENTS}/history`))).toEqual({ payments });
    expect(await ok(org.key.get(`${PAYMENTS}/history?limit=1`))).toEqual({
      payments: [payments[0]],
    });
    expect(outcome(await org.key.get(`${PAYMENTS}/history?limit=0`))).toBe('400 VALIDATION_FAILED');
  });

  test('checkout sells the price that it names', async () => {
    const buyer = await createCustomer(app);
    const request = { success_url: `${app.url}/dashboard`, cancel_url: `${app.url}/pricing` };
    const checkout = (price_id) =>
      buyer.key.post(`${PAYMENTS}/checkout-session`, { ...request, price_id });
    for (const unknown of ['professional', 'price_gold_monthly', 'price_enterprise_monthly']) {
      expect(outcome(await checkout(unknown))).toBe('400 INVALID_PLAN');
    }
    const session = await ok(checkout('price_professional_annual'));
    expect(session).toEqual({ checkout_url: anyUrl, session_id: expect.stringMatching(/^cs_/) });
    await payCheckout(app, session.session_id);
    const { next_invoice } = await ok(buyer.key.get(`${PAYMENTS}/subscription`));
    expect(next_invoice).toEqual({
      amount: 990,
      currency: 'usd',
      due_date: '2025-08-27T00:00:00Z',
    });
  });

  test('checkout sends a subscriber to confirm a change, and starts no second subscription', async () => {
    const request = { price_id: 'price_small_teams_monthly' };
    expect(await ok(org.key.post(`${PAYMENTS}/checkout-session`, request))).toEqual({
      checkout_url: expect.stringMatching(/^http.*\/dashboard\/plan.*small_teams/),
      session_id: null,
    });
  });

  test('the customer portal', async () => {
    const request = { return_url: `${app.url}/dashboard` };
    expect(await ok(org.key.post(`${PAYMENTS}/customer-portal`, request))).toEqual({
      portal_url: anyUrl,
    });
  });

  test('an upgrade with 5 of 31 days left charges $32.10 less $15.97', async () => {
    expect(
      await ok(org.key.put(`${PAYMENTS}/subscription/upgrade`, { new_plan: 'small_teams' })),
    ).toEqual({
      subscription_id: anyText,
      previous_plan: 'professional',
      new_plan: 'small_teams',
      effective_date: '2024-08-27T00:00:00Z',
      prorated_amount: 16.13,
      next_billing_amount: 199,
    });
  });

  test("cancelling runs to the period's last second, and keeps the reason", async () => {
    const request = { reason: 'We use too little of it', feedback: 'More connectors, please' };
    expect(await ok(org.key.post(`${PAYMENTS}/subscription/cancel`, request))).toEqual({
      subscription_id: anyText,
      status: 'active',
      cancel_at_period_end: true,
      cancellation_date: '2024-08-31T23:59:59Z',
      features_available_until: '2024-08-31T23:59:59Z',
    });
    expect(await ok(org.key.get(`${PAYMENTS}/subscription`))).toMatchObject({
      status: 'active',
      cancel_at_period_end: true,
      next_invoice: null,
    });
    const stored = await app.ctx.db.cancellation.findMany({ where: { organizationId: org.id } });
    expect(stored).toMatchObject([request]);
  });
});
