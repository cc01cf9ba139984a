import Stripe from 'stripe';
import { beforeAll, describe, expect, test } from 'vitest';
import { appForTest, useApp } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { anyText, anyUrl, createCustomer, ok, payCheckout } from './support/customers';

const APRIL = { start: '2026-04-01T00:00:00Z', end: '2026-05-01T00:00:00Z' };
const TEAM = { plan_id: 'plan_team', billing_interval: 'month', seat_count: 5 };

const billingOf = ({ id }) => `/platform/organizations/${id}/billing`;

describe('the platform family under the teams preset', () => {
  const app = useApp({ now: APRIL.start, env: { HEADROOM_CATALOG: 'teams' } });
  let org, checkout, plans;
  beforeAll(async () => {
    plans = await ok(app.anonymous.get('/billing/plans/public'));
    org = await createCustomer(app, { name: 'Synthetic Security' });
    checkout = await ok(org.session.post(`${billingOf(org)}/checkout`, TEAM));
    await payCheckout(app, checkout.session_id);
    await org.track({ meter: 'analysis_runs', quantity: 2741 }, { meter: 'projects', quantity: 4 });
  });

  test('the public plans', () => {
    expect(plans).toEqual([
      {
        id: 'plan_starter',
        code: 'starter',
        name: 'Starter',
        description: anyText,
        currency: 'usd',
        monthly_price_cents: 4900,
        annual_price_cents: 49_000,
        minimum_seats: 1,
        maximum_seats: 10,
        status: 'active',
        is_public: true,
        contact_sales: false,
        display_order: 1,
        features: {
          api_access: true,
          ai_assistant: false,
          sso: false,
          audit_log_retention_days: 30,
        },
        limits: {
          projects: 3,
          analysis_runs_per_month: 10_000,
          api_requests_per_minute: 120,
          webhooks: 5,
        },
        metadata: {},
        created_at: anyText,
        updated_at: anyText,
      },
      expect.objectContaining({ id: 'plan_team', code: 'team', display_order: 2 }),
      expect.objectContaining({
        id: 'plan_enterprise',
        contact_sales: true,
        monthly_price_cents: null,
      }),
    ]);
  });

  test('checkout charges for each seat', async () => {
    expect(checkout).toEqual({
      provider: 'mock',
      url: anyUrl,
      session_id: expect.stringMatching(/^cs_/),
    });
    const { data } = await ok(org.key.get('/v1/billing/invoices'));
    expect(data).toMatchObject([{ amount: 5 * 9900, status: 'paid' }]);
  });

  test('the overview', async () => {
    const month = { period_start: APRIL.start, period_end: APRIL.end };
    expect(await ok(org.session.get(billingOf(org)))).toEqual({
      organization_id: org.id,
      organization_name: 'Synthetic Security',
      subscription: {
        id: expect.stringMatching(/^sub_/),
        organization_id: org.id,
        status: 'active',
        ...TEAM,
        gateway_provider: 'mock',
        gateway_subscription_id: expect.stringMatching(/^sub_/),
        trial_ends_at: null,
        current_period_start: APRIL.start,
        current_period_end: APRIL.end,
        cancel_at: null,
        canceled_at: null,
        created_at: APRIL.start,
        updated_at: APRIL.start,
      },
      plan: plans[1],
      available_plans: plans,
      usage: [
        { metric: 'analysis_runs', ...month, consumed: 2741, limit: 10_000 },
        { metric: 'projects', consumed: 4, limit: 10 },
        { metric: 'api_requests', ...month, consumed: 0, limit: null },
        { metric: 'members', consumed: 0, limit: 100 },
        { metric: 'webhooks', consumed: 0, limit: 20 },
      ],
      gateway: { provider: 'mock', status: 'connected', publishable_key: null },
    });
  });

  test('checkout sends a subscriber to confirm a change', async () => {
    expect(
      await ok(org.session.post(`${billingOf(org)}/checkout`, { ...TEAM, seat_count: 8 })),
    ).toEqual({
      provider: 'mock',
      url: expect.stringMatching(/\/dashboard\/plan.*seats=8/),
      session_id: null,
    });
  });

  test.each([
    [{ plan_id: 'plan_gold' }, '400 bad_request'],
    [{ plan_id: 'team' }, '400 bad_request'],
    [{ plan_id: 'plan_free' }, '400 bad_request'],
    [{ plan_id: 'plan_enterprise' }, '400 bad_request'],
    [{ billing_interval: 'week' }, '400 validation_failed'],
    [{ seat_count: 0 }, '400 validation_failed'],
    [{ seat_count: 100_001 }, '400 validation_failed'],
    [{ plan_id: 'plan_starter', seat_count: 11 }, '400 validation_failed'],
  ])('checkout with %j answers %s', async (change, expected) => {
    const buyer = await app.createOrganization();
    expect(
      outcome(await buyer.admin.post(`${billingOf(buyer)}/checkout`, { ...TEAM, ...change })),
    ).toBe(expected);
  });

  test('checkout is forbidden to an organization that has been closed', async () => {
    const closed = await app.createOrganization();
    await app.ctx.db.organization.update({
      where: { id: closed.id },
      data: { deletedAt: app.ctx.clock.now() },
    });
    expect(outcome(await app.service.post(`${billingOf(closed)}/checkout`, TEAM))).toBe(
      '403 forbidden',
    );
  });

  test('the portal returns only to a path on this site', async () => {
    const portal = (return_path) => org.session.post(`${billingOf(org)}/portal`, { return_path });
    expect(await ok(portal('/settings/billing'))).toEqual({ provider: 'mock', url: anyUrl });
    expect(outcome(await portal('settings'))).toBe('400 validation_failed');
    expect(outcome(await portal('//other.test'))).toBe('400 return_url_not_allowed');
  });

  test("the webhook takes an event with Stripe's signature, and no other", async () => {
    const { stripe_customer_id: customer } = await ok(org.key.get('/v1/billing/subscription'));
    const event = {
      id: 'evt_1',
      type: 'invoice.paid',
      data: { object: { object: 'invoice', customer } },
    };
    const payload = JSON.stringify(event);
    const secret = app.ctx.stripe.webhookSecret;
    const headers = {
      'stripe-signature': Stripe.webhooks.generateTestHeaderString({ payload, secret }),
    };
    const deliver = (body) => app.anonymous.post('/billing/webhooks/stripe', body, headers);
    expect(outcome(await deliver(`${payload} `))).toBe('400 invalid_signature');
    expect(await app.ctx.db.stripeEvent.count({ where: { id: event.id } })).toBe(0);
    await ok(deliver(payload));
    expect(await app.ctx.db.stripeEvent.count({ where: { id: event.id } })).toBe(1);
  });
});

test('with the gateway disabled the overview says so, and payment actions answer 402', async () => {
  const env = { HEADROOM_CATALOG: 'teams', BILLING_GATEWAY: 'disabled' };
  const org = await (await appForTest({ env, worker: false })).createOrganization();
  expect(await ok(org.admin.get(billingOf(org)))).toMatchObject({
    subscription: { plan_id: 'plan_free', status: 'active', gateway_subscription_id: null },
    gateway: { provider: 'disabled', status: 'disabled', publishable_key: null },
  });
  for (const action of ['checkout', 'portal']) {
    const response = await org.admin.post(`${billingOf(org)}/${action}`, TEAM);
    expect(outcome(response)).toBe('402 billing_gateway_disabled');
  }
});
