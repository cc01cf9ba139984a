import Stripe from 'stripe';
import { beforeAll, describe, expect, test } from 'vitest';
import { appForTest, useApp } from '@/tests/support/app';
import { stripeOf } from '@/tests/support/stripe';
import { bareStripe, refusalOf, seconds } from './simulator-support';

const NOW = '2026-04-10T12:00:00Z';
const BACK = 'https://example.com/back';
const app = useApp({ now: NOW, worker: false });
let stripe, api, subscription;

beforeAll(async () => {
  stripe = await bareStripe(app);
  api = stripe.api;
  subscription = await stripe.subscribe(1000);
});

describe('the simulator refuses', () => {
  const hosted = { success_url: BACK };
  const embedded = { ui_mode: 'embedded_page', return_url: BACK };

  test.each([
    [hosted, 'accepted'],
    [embedded, 'accepted'],
    [{ ...embedded, ui_mode: 'embedded' }, '400 ui_mode'],
    [{ ...embedded, success_url: BACK }, '400 success_url'],
    [{ ...hosted, return_url: BACK }, '400 return_url'],
    [{}, '400 parameter_missing success_url'],
    [{ ...hosted, payment_method_types: ['card'] }, '400 parameter_unknown payment_method_types'],
    [{ ...hosted, managed_payments: undefined }, '400 managed_payments'],
    [{ ...hosted, expires_at: seconds(NOW) + 1799 }, '400 expires_at'],
    [{ ...hosted, expires_at: seconds(NOW) + 86_401 }, '400 expires_at'],
    [
      { ...hosted, subscription_data: { trial_period_days: 0 } },
      '400 subscription_data[trial_period_days]',
    ],
    [
      { ...hosted, subscription_data: { trial_end: seconds(NOW) + 3600 } },
      '400 subscription_data[trial_end]',
    ],
    [{ ...hosted, customer: 'cus_unknown' }, '400 resource_missing customer'],
  ])('a checkout with %j: %s', async (fields, answer) => {
    const request = api.checkout.sessions.create({
      mode: 'subscription',
      customer: subscription.customer,
      line_items: [{ price: subscription.items.data[0].price.id, quantity: 1 }],
      managed_payments: { enabled: false },
      ...fields,
    });
    expect(await refusalOf(request)).toBe(answer);
  });

  test.each([
    [{ payment_behavior: 'typo' }, '400 payment_behavior'],
    [{ billing_cycle_anchor: 'now' }, '400 billing_cycle_anchor'],
    [{ items: [{ plan: 'gold' }] }, '400 parameter_unknown items[0][plan]'],
    [{ items: [{ price: 'price_unknown' }] }, '400 resource_missing price'],
    [{ payment_behavior: 'pending_if_incomplete', cancel_at: '' }, '400 cancel_at'],
    [{ cancel_at: '', cancel_at_period_end: false }, '400 cancel_at'],
    [{ trial_end: 'now', proration_date: seconds(NOW) - 1 }, '400 proration_date'],
    [
      { trial_end: 'now', proration_date: seconds(NOW), proration_behavior: 'none' },
      '400 proration_date',
    ],
    [{ billing_cycle_anchor: { type: 'now' }, proration_date: seconds(NOW) }, '400 proration_date'],
    [{ expand: ['latest_invoice.payment_intent'] }, '400 expand'],
  ])('an update with %j: %s', async (fields, answer) => {
    expect(await refusalOf(api.subscriptions.update(subscription.id, fields))).toBe(answer);
  });

  test('a schedule with more than its subscription, or more than ten phases', async () => {
    const { id, items } = await stripe.subscribe(1000);
    const create = (fields?) =>
      api.subscriptionSchedules.create({ from_subscription: id, ...fields });
    expect(await refusalOf(create({ end_behavior: 'release' }))).toBe(
      '400 parameter_unknown end_behavior',
    );
    const schedule = await create();
    const phase = { items: [{ price: items.data[0].price.id }] };
    const update = (count, start_date) =>
      api.subscriptionSchedules.update(schedule.id, {
        phases: [{ ...phase, start_date }, ...Array(count - 1).fill(phase)],
      });
    expect(await refusalOf(update(10, seconds(NOW)))).toBe('accepted');
    expect(await refusalOf(update(11, seconds(NOW)))).toBe('400 phases');
    expect(await refusalOf(update(2, seconds(NOW) - 60))).toBe('400 phases');
  });

  test("a price's new amount, and a lookup key that is not transferred", async () => {
    const old = await stripe.price(100, 'month', { lookup_key: 'gold' });
    const again = (fields?) => stripe.price(200, 'month', { lookup_key: 'gold', ...fields });
    expect(await refusalOf(api.prices.update(old, { unit_amount: 200 }))).toBe(
      '400 parameter_unknown unit_amount',
    );
    expect(await refusalOf(again())).toBe('400 lookup_key');
    await again({ transfer_lookup_key: true });
    expect((await api.prices.retrieve(old)).lookup_key).toBeNull();
    expect(await refusalOf(api.prices.list({ lookup_keys: Array(11).fill('k') }))).toBe(
      '400 lookup_keys',
    );
  });

  test('a portal with no configuration, and an item on an invoice that is final', async () => {
    const { customer, latest_invoice: invoice } = subscription;
    expect(await refusalOf(api.billingPortal.sessions.create({ customer }))).toBe(
      '400 configuration',
    );
    expect(await refusalOf(api.invoiceItems.create({ customer, invoice, amount: 1 }))).toBe(
      '400 invoice_not_editable invoice',
    );
  });

  test("a subscription's eleventh invoice in a minute", async () => {
    const { id, items } = await stripe.subscribe(1000);
    const answers = [];
    for (let quantity = 2; quantity <= 11; quantity++) {
      const change = {
        items: [{ id: items.data[0].id, quantity }],
        proration_behavior: 'always_invoice',
      };
      answers.push(await refusalOf(api.subscriptions.update(id, change)));
    }
    expect(answers).toEqual([...Array(9).fill('accepted'), '429 rate_limit']);
  });

  test('another key, or another API version', async () => {
    expect(await refusalOf(api.products.list({}, { apiKey: 'sk_test_other' }))).toBe('401');
    expect(await refusalOf(api.products.list({}, { apiVersion: '2024-06-20' }))).toBe('400');
  });
});

describe("the simulator's API", () => {
  test('pages through lists, also across customers', async () => {
    const made = [];
    for (let count = 0; count < 5; count++) {
      made.unshift((await api.customers.create({ email: 'paged@example.com' })).id);
    }
    const list = api.customers.list({ email: 'paged@example.com', limit: 2 });
    expect((await list.autoPagingToArray({ limit: 100 })).map(({ id }) => id)).toEqual(made);
  });

  test('does the work of a request whose reply is lost, once', async () => {
    const customer = await stripe.customer();
    stripe.fail({ how: 'lost_reply', match: /^POST \/v1\/invoices$/, times: 1 });
    const invoice = await api.invoices.create({ customer }, { maxNetworkRetries: 1 });
    expect(invoice.lastResponse.headers['idempotent-replayed']).toBe('true');
    expect(await stripe.invoicesOf({ customer })).toHaveLength(1);
  });

  test('signs events so that the SDK accepts them', async () => {
    await stripe.takeWebhooks();
    await api.customers.update(subscription.customer, { name: 'Renamed' });
    const body = JSON.stringify((await stripe.takeWebhooks())[0]);
    const event = Stripe.webhooks.constructEvent(
      body,
      stripe.sign(body),
      app.ctx.stripe.webhookSecret,
    );
    expect(event).toMatchObject({
      type: 'customer.updated',
      data: { object: { name: 'Renamed' } },
    });
  });

  test('a key replays its first answer, a decline too, for a day and on any instance', async () => {
    const first = await appForTest({ now: NOW, worker: false });
    const one = await bareStripe(first);
    const customer = await one.customer('declined');
    const { id } = await one.api.invoices.create({ customer });
    await one.api.invoiceItems.create({ customer, invoice: id, amount: 500 });
    const pay = ({ sdk }, params = {}) =>
      sdk.v1.invoices.pay(id, params, { idempotencyKey: 'pay' });
    expect(await refusalOf(pay(one))).toBe('402 card_declined');
    await one.setCard(customer, 'ok');

    const second = await appForTest({
      worker: false,
      env: { DATABASE_URL: first.ctx.databaseUrl },
    });
    const other = stripeOf(second);
    expect(await refusalOf(pay(other))).toBe('402 card_declined');
    await expect(pay(other, { off_session: true })).rejects.toMatchObject({
      type: 'StripeIdempotencyError',
    });
    await second.setClock('2026-04-11T12:00:00Z');
    expect((await pay(other)).status).toBe('paid');
  });
});
