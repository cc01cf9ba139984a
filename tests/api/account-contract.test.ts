import { beforeAll, describe, expect, test } from 'vitest';
import { useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { stripeOf } from '@/tests/support/stripe';
import { anyText, anyUrl, createCustomer, ok, payCheckout } from './support/customers';

const SUBSCRIPTION = '/v1/billing/subscription';
const PERIOD = { start: '2026-02-09T00:00:00.000Z', end: '2026-03-09T00:00:00.000Z' };

describe('the account family under the chat preset, on 5 March', () => {
  const app = useApp({ now: '2025-12-09T00:00:00Z', env: { HEADROOM_CATALOG: 'chat' } });
  let org;
  beforeAll(async () => {
    org = await createCustomer(app, { plan: 'pro' });
    for (const day of ['01-09', '02-09']) await stripeOf(app).advanceTo(`2026-${day}T00:00:00Z`);
    await stripeOf(app).advanceTo('2026-03-05T10:30:00Z');
  });

  const checkoutRequest = () => ({
    plan: 'pro',
    interval: 'year',
    success_url: `${app.url}/dashboard?upgraded=true`,
    cancel_url: `${app.url}/pricing`,
  });

  test('the subscription', async () => {
    expect(await ok(org.key.get(SUBSCRIPTION))).toEqual({
      id: expect.stringMatching(/^sub_/),
      plan: 'pro',
      status: 'active',
      interval: 'month',
      current_period_start: PERIOD.start,
      current_period_end: PERIOD.end,
      cancel_at: null,
      canceled_at: null,
      created_at: '2025-12-09T00:00:00.000Z',
      stripe_customer_id: expect.stringMatching(/^cus_/),
    });
  });

  test("usage counts today's messages only", async () => {
    await org.track(
      { meter: 'messages', quantity: 1500, timestamp: '2026-03-04T23:59:59Z' },
      { meter: 'messages', quantity: 847 },
      { meter: 'projects', quantity: 12 },
      { meter: 'knowledge_docs', quantity: 38 },
    );
    expect(await ok(org.key.get('/v1/billing/usage'))).toEqual({
      plan: 'pro',
      period_start: PERIOD.start,
      period_end: PERIOD.end,
      usage: {
        messages_sent: 847,
        messages_limit: 2000,
        projects_created: 12,
        projects_limit: 50,
        knowledge_docs: 38,
        knowledge_limit: 200,
      },
    });
  });

  test('invoices, 20 to a page unless asked and at most 100', async () => {
    const starts = ['2026-03', '2026-02', '2026-01', '2025-12'].map(
      (month) => `${month}-09T00:00:00.000Z`,
    );
    const data = starts.slice(1).map((period_start, index) => ({
      id: anyText,
      number: anyText,
      amount: 3000,
      currency: 'usd',
      status: 'paid',
      plan: 'pro',
      interval: 'month',
      period_start,
      period_end: starts[index],
      paid_at: expect.stringMatching(`^${period_start.slice(0, 10)}T.*\\.000Z$`),
      invoice_pdf: anyUrl,
    }));
    const page = (query) => org.key.get(`/v1/billing/invoices${query}`);
    expect(await ok(page(''))).toEqual({ data, total: 3, limit: 20, offset: 0 });
    expect(await ok(page('?limit=1&offset=1'))).toEqual({
      data: [data[1]],
      total: 3,
      limit: 1,
      offset: 1,
    });
    expect(await ok(page('?limit=100&offset=3'))).toEqual({
      data: [],
      total: 3,
      limit: 100,
      offset: 3,
    });
    for (const query of ['?limit=101', '?limit=0', '?offset=-1']) {
      expect(outcome(await page(query))).toBe('400 VALIDATION_FAILED');
    }
  });

  test('a year through checkout costs ten months', async () => {
    const buyer = await createCustomer(app);
    const session = await ok(buyer.key.post('/v1/billing/checkout', checkoutRequest()));
    expect(session).toEqual({
      checkout_url: anyUrl,
      session_id: expect.stringMatching(/^cs_/),
      expires_at: expect.stringMatching(/^2026-03-0[56]T.*\.000Z$/),
    });
    await payCheckout(app, session.session_id);
    const { data } = await ok(buyer.key.get('/v1/billing/invoices'));
    expect(data).toMatchObject([{ amount: 30_000, plan: 'pro', interval: 'year' }]);
  });

  test.each(['plan', 'interval', 'success_url', 'cancel_url'])(
    'checkout needs %s',
    async (field) => {
      const { body } = await org.key.post('/v1/billing/checkout', {
        ...checkoutRequest(),
        [field]: undefined,
      });
      expect(body.error).toMatchObject({ code: 'VALIDATION_FAILED', details: { field } });
    },
  );

  test('the portal', async () => {
    expect(await ok(org.key.post('/v1/billing/portal'))).toEqual({
      portal_url: anyUrl,
      expires_at: '2026-03-05T10:35:00.000Z',
    });
  });

  test('an upgrade with 85.5 of 672 hours left charges $6.36 less $3.82', async () => {
    expect(await ok(org.key.put(SUBSCRIPTION, { plan: 'creator' }))).toEqual({
      id: anyText,
      plan: 'creator',
      previous_plan: 'pro',
      status: 'active',
      interval: 'month',
      proration_amount: 254,
      proration_currency: 'usd',
      current_period_end: PERIOD.end,
      updated_at: '2026-03-05T10:30:00.000Z',
    });
    const { usage } = await ok(org.key.get('/v1/billing/usage'));
    expect(usage).toMatchObject({
      messages_limit: null,
      projects_limit: null,
      knowledge_limit: 1000,
    });
  });

  test('an unknown plan, and a change with no subscription, are refused', async () => {
    expect(outcome(await org.key.put(SUBSCRIPTION, { plan: 'gold' }))).toBe('400 INVALID_PLAN');
    const free = await createCustomer(app);
    expect(outcome(await free.key.put(SUBSCRIPTION, { plan: 'pro' }))).toBe(
      '409 SUBSCRIPTION_CONFLICT',
    );
  });

  test("a downgrade and a cancellation both wait for the period's end", async () => {
    expect(await ok(org.key.put(SUBSCRIPTION, { plan: 'plus' }))).toMatchObject({
      plan: 'creator',
      proration_amount: 0,
    });
    await stripeOf(app).advanceTo('2026-03-09T00:00:00Z');
    expect((await ok(org.key.get(SUBSCRIPTION))).plan).toBe('plus');

    await stripeOf(app).advanceTo('2026-04-05T10:45:22Z');
    const dates = {
      cancel_at: '2026-04-09T00:00:00.000Z',
      canceled_at: '2026-04-05T10:45:22.000Z',
    };
    expect(await ok(org.key.delete(SUBSCRIPTION))).toEqual({
      id: anyText,
      plan: 'plus',
      status: 'active',
      ...dates,
      message: expect.stringContaining('Apr 9, 2026'),
    });
    expect(await ok(org.key.get(SUBSCRIPTION))).toMatchObject({ status: 'active', ...dates });
    await stripeOf(app).advanceTo('2026-04-09T00:00:00Z');
    expect(await ok(org.key.get(SUBSCRIPTION))).toMatchObject({
      plan: 'free',
      status: 'active',
      cancel_at: null,
    });
  });
});
