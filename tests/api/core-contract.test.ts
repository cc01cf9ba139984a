import { beforeAll, describe, expect, test } from 'vitest';
import { useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { anyText, anyUrl, createCustomer, ok } from './support/customers';

const BILLING = '/api/v1/billing';
const EMAIL = 'billing@example.com';

const PRO = {
  plan: 'pro',
  status: 'active',
  current_period_end: '2026-05-28T12:00:00Z',
  monthly_price_usd: 49,
  monthly_fcu_limit: 20_000_000,
  billing_cycle: 'monthly',
  annual_discount_pct: 17,
};

// The core family grows, so its answers may hold more than these fields.
describe('the core family under the compute preset, on 28 April', () => {
  const app = useApp({ now: '2026-04-28T12:00:00Z' });
  let org, subscribed;
  const subscribe = (customer, fields) =>
    customer.key.post(`${BILLING}/subscribe`, { email: EMAIL, ...fields });

  beforeAll(async () => {
    org = await createCustomer(app);
    await org.setCard('ok');
    subscribed = await ok(subscribe(org, { plan: 'pro' }));
  });

  test('subscribe and the subscription', async () => {
    expect(subscribed).toMatchObject(PRO);
    expect(await ok(org.key.get(`${BILLING}/subscription`))).toMatchObject(PRO);
  });

  test.each([
    ['starter', 7.47, 1_000_000],
    ['pro', 40.67, 20_000_000],
    ['scale', 165.17, 100_000_000],
  ])(
    '%s costs $%d a month when paid yearly',
    async (plan, monthly_price_usd, monthly_fcu_limit) => {
      const yearly = await createCustomer(app, { plan, billing_cycle: 'annual' });
      expect(await ok(yearly.key.get(`${BILLING}/subscription`))).toMatchObject({
        billing_cycle: 'annual',
        monthly_price_usd,
        monthly_fcu_limit,
        annual_discount_pct: 17,
      });
    },
  );

  test('subscribe with no card gives a checkout, and a first Starter is a trial', async () => {
    const newcomer = await createCustomer(app);
    const answer = await ok(subscribe(newcomer, { plan: 'pro' }));
    expect(answer.checkout_url).toEqual(anyUrl);
    expect(answer.status).not.toBe('active');
    await newcomer.setCard('ok');
    expect((await ok(subscribe(newcomer, { plan: 'starter' }))).status).toBe('trial');
  });

  test('invoices', async () => {
    expect((await ok(org.key.get(`${BILLING}/invoices`))).invoices).toMatchObject([
      {
        invoice_id: expect.stringMatching(/^in/),
        amount_usd_cents: 4900,
        status: 'paid',
        period: '2026-04',
        paid_at: '2026-04-28T12:00:00Z',
        stripe_invoice_url: anyUrl,
      },
    ]);
  });

  test('usage counts operations, and weighs them', async () => {
    // 50,000 + 150,000 + 16,000 + 2,500 + 13,996,000 + 33,000 + 52,500 = 14,300,000.
    const by_operation = {
      add: 50_000,
      multiply: 30_000,
      matmul: 800,
      bootstrap: 50,
      infer_70b: 13_996,
      'poly-eval': 3300,
      negate: 52_500,
    };
    const events = Object.entries(by_operation).map(([operation, quantity]) => ({
      meter: 'fcu',
      operation,
      quantity,
    }));
    await org.track(...events);
    expect(await ok(org.session.get(`${BILLING}/usage`))).toMatchObject({
      period_start: '2026-04-01T00:00:00Z',
      period_end: '2026-05-01T00:00:00Z',
      monthly_fcu_limit: 20_000_000,
      monthly_fcu_used: 14_300_000,
      operations_total: 150_646,
      by_operation,
      estimated_cost_usd: 0,
      overage_fcu: 0,
      overage_cost_usd: 0,
    });
  });

  test('the budget shows spend, the alerts sent and the next one, and then refuses', async () => {
    const budget = { monthly_cap_usd: 500, alert_email: 'ops@example.com', hard_cap: true };
    // 5.7M are left of the allowance; 42.25M more at $2 a million are $84.50.
    await org.track({ meter: 'fcu', quantity: 47_950_000 });
    expect(
      await ok(org.key.post(`${BILLING}/budget`, { ...budget, allow_soft_overage: false })),
    ).toMatchObject({
      ...budget,
      current_spend_usd: 84.5,
      alerts_sent: [],
      next_alert_threshold_pct: 50,
    });
    await org.track({ meter: 'fcu', quantity: 82_750_000 });
    expect(await ok(org.key.get(`${BILLING}/budget`))).toMatchObject({
      ...budget,
      current_spend_usd: 250,
      alerts_sent: ['50%'],
      next_alert_threshold_pct: 80,
    });
    const past = { id: 'past-the-cap', meter: 'fcu', quantity: 125_000_001 };
    expect(outcome(await org.key.post(`${BILLING}/events`, past))).toBe('402 BUDGET_HARD_CAP_HIT');
  });

  test('the portal and embedded checkout', async () => {
    const request = { return_url: `${app.url}/billing` };
    expect(await ok(org.session.post(`${BILLING}/portal`, request))).toMatchObject({ url: anyUrl });
    const { session } = await createCustomer(app);
    expect(
      await ok(session.post(`${BILLING}/checkout`, { plan: 'pro', billing_cycle: 'annual' })),
    ).toMatchObject({
      session_id: expect.stringMatching(/^cs_/),
      client_secret: anyText,
    });
  });

  test('cancelling reads as cancelled, until subscribing again', async () => {
    expect(await ok(org.key.delete(`${BILLING}/subscription`))).toMatchObject({
      status: 'cancelled',
    });
    expect(await ok(org.key.get(`${BILLING}/subscription`))).toMatchObject({
      ...PRO,
      status: 'cancelled',
    });
    expect(await ok(subscribe(org, { plan: 'pro' }))).toMatchObject(PRO);
  });

  test('the errors that have codes of their own', async () => {
    expect(outcome(await subscribe(org, { plan: 'gold' }))).toBe('400 INVALID_PLAN');
    expect(outcome(await subscribe(org, { plan: 'pro', email: undefined }))).toBe(
      '400 VALIDATION_FAILED',
    );
    const portal = (customer, return_url) =>
      customer.session.post(`${BILLING}/portal`, { return_url });
    expect(outcome(await portal(org, 'https://other.test'))).toBe('400 RETURN_URL_NOT_ALLOWED');
    const managed = await createCustomer(app, { plan: 'enterprise' });
    expect(outcome(await portal(managed, '/billing'))).toBe('403 BILLING_PORTAL_DISABLED');
    expect((await ok(subscribe(org, { plan: 'enterprise' }))).status).toBe('contact_sales');
    await org.setCard('none');
    expect(outcome(await subscribe(org, { plan: 'scale' }))).toBe('402 NO_PAYMENT_METHOD');
    expect(outcome(await app.anonymous.post(`${BILLING}/stripe_webhook`, {}))).toBe(
      '400 INVALID_SIGNATURE',
    );
  });

  test('a webhook endpoint needs a secret of 32 characters', async () => {
    const events = ['invoice_created', 'invoice_paid', 'invoice_failed', 'budget_alert'];
    const endpoint = { url: `${app.url}/api/health/live`, events };
    const create = (secret) => org.key.post('/api/v1/webhooks', { ...endpoint, secret });
    expect(outcome(await create('s'.repeat(31)))).toBe('400 VALIDATION_FAILED');
    expect(await ok(create('s'.repeat(32)))).toMatchObject(endpoint);
  });
});
