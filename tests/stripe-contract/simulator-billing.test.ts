import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { useApp } from '@/tests/support/app';
import { amountsOf, bareStripe, refusalOf, seconds } from './simulator-support';

const app = useApp({ worker: false });
let stripe, api;

beforeAll(async () => {
  stripe = await bareStripe(app);
  api = stripe.api;
});
// Each test has its own customers, whose time starts when they are made.
beforeEach(() => app.setClock('2026-04-01T00:00:00Z'));

const statusOf = async ({ id }) => (await api.subscriptions.retrieve(id)).status;
const UPGRADE = { proration_behavior: 'always_invoice', payment_behavior: 'pending_if_incomplete' };

describe("the simulator's proration, on the examples in Stripe's manual", () => {
  test('$10.00 to $32.52 with 445,540 of 2,678,400 seconds left', async () => {
    await app.setClock(1596749288_000);
    const subscription = await stripe.subscribe(1000);
    await app.setClock(1598982148_000);
    const preview = await api.invoices.createPreview({
      subscription: subscription.id,
      subscription_details: { items: await stripe.swap(subscription, 3252) },
    });
    expect([amountsOf(preview), preview.total]).toEqual([[-166, 541, 3252], 3627]);
  });

  test('$10 to $20 at half the period is $5, in the preview and on the invoice', async () => {
    const subscription = await stripe.subscribe(1000);
    await app.setClock('2026-04-16T00:05:00Z');
    const details = {
      items: await stripe.swap(subscription, 2000),
      proration_behavior: 'always_invoice',
      proration_date: seconds('2026-04-16T00:00:00Z'),
    };
    const preview = await api.invoices.createPreview({
      subscription: subscription.id,
      subscription_details: details,
    });
    const { latest_invoice: invoice } = await api.subscriptions.update(subscription.id, {
      ...details,
      expand: ['latest_invoice'],
    });
    expect(amountsOf(preview)).toEqual([-500, 1000]);
    expect([amountsOf(invoice), invoice.amount_paid]).toEqual([[-500, 1000], 500]);
  });

  test('credits what was debited, not the price that was never charged', async () => {
    const subscription = await stripe.subscribe(1000);
    const change = async (amount, proration_behavior) =>
      api.subscriptions.update(subscription.id, {
        items: await stripe.swap(subscription, amount),
        proration_behavior,
        expand: ['latest_invoice'],
      });
    await app.setClock('2026-04-11T00:00:00Z');
    await change(2000, 'none');
    await app.setClock('2026-04-21T00:00:00Z');
    expect(amountsOf((await change(1000, 'always_invoice')).latest_invoice)).toEqual([-333, 333]);
  });
});

describe("the simulator's passing of time", () => {
  test('one long jump renews on each anniversary, back to the 31st after February', async () => {
    await app.setClock('2027-01-31T10:00:00Z');
    const subscription = await stripe.subscribe(1000);
    await app.setClock('2027-04-30T10:59:59Z');
    const invoices = await stripe.invoicesOf(subscription);
    expect(invoices.map(({ created, status }) => [created, status])).toEqual([
      [seconds('2027-01-31T10:00:00Z'), 'paid'],
      [seconds('2027-02-28T10:00:00Z'), 'paid'],
      [seconds('2027-03-31T10:00:00Z'), 'paid'],
      [seconds('2027-04-30T10:00:00Z'), 'draft'],
    ]);
  });

  test('a declined renewal is past due, then unpaid, then active once it is paid', async () => {
    const subscription = await stripe.subscribe(1000);
    await stripe.setCard(subscription.customer, 'declined');
    const statuses = [];
    for (const time of ['05-01T00:59:59', '05-01T01:00:00', '05-15T00:59:59', '05-15T01:00:00']) {
      await app.setClock(`2026-${time}Z`);
      statuses.push(await statusOf(subscription));
    }
    expect(statuses).toEqual(['active', 'past_due', 'past_due', 'unpaid']);
    const [, renewal] = await stripe.invoicesOf(subscription);
    expect(renewal).toMatchObject({ attempt_count: 4, next_payment_attempt: null });

    await stripe.setCard(subscription.customer, 'ok');
    expect(await statusOf(subscription)).toBe('unpaid');
    await api.invoices.pay(renewal.id);
    expect(await statusOf(subscription)).toBe('active');
  });

  test('a renewal that needs authentication waits for its holder, with no retry', async () => {
    const subscription = await stripe.subscribe(1000);
    await stripe.setCard(subscription.customer, 'authenticate');
    await app.setClock('2026-05-02T00:00:00Z');
    const [, { id }] = await stripe.invoicesOf(subscription);
    const invoice = await api.invoices.retrieve(id, {
      expand: ['payments.data.payment.payment_intent'],
    });
    expect(invoice.next_payment_attempt).toBeNull();
    expect(invoice.payments.data[0].payment.payment_intent.status).toBe('requires_action');
  });

  test('a trial costs nothing, and its end starts the first paid period', async () => {
    const subscription = await stripe.subscribe(900, { trial_period_days: 14 });
    expect(subscription.status).toBe('trialing');
    await app.setClock('2026-04-15T01:00:00Z');
    const invoices = await stripe.invoicesOf(subscription);
    expect(invoices.map(({ amount_paid }) => amount_paid)).toEqual([0, 900]);
    expect(invoices[1].lines.data[0].period.end).toBe(seconds('2026-05-15T00:00:00Z'));
  });

  test('an unpaid first invoice ends the subscription after 23 hours', async () => {
    const subscription = await stripe.subscribe(900, {
      customer: await stripe.customer('declined'),
    });
    expect(subscription.status).toBe('incomplete');
    await app.setClock('2026-04-01T23:00:00Z');
    expect(await statusOf(subscription)).toBe('incomplete_expired');
  });
});

describe("the simulator's changes", () => {
  async function declinedUpgrade() {
    const subscription = await stripe.subscribe(1000);
    await stripe.setCard(subscription.customer, 'declined');
    const items = await stripe.swap(subscription, 2000);
    return api.subscriptions.update(subscription.id, { items, ...UPGRADE });
  }
  const stateOf = async ({ id }) => {
    const { items, pending_update, status } = await api.subscriptions.retrieve(id);
    return [status, items.data[0].price.unit_amount, pending_update !== null];
  };

  test('a pending update applies when its invoice is paid', async () => {
    const subscription = await declinedUpgrade();
    expect(await stateOf(subscription)).toEqual(['active', 1000, true]);
    await stripe.payInvoice(subscription.latest_invoice);
    expect(await stateOf(subscription)).toEqual(['active', 2000, false]);
  });

  test('a pending update expires after 23 hours, and its invoice is voided', async () => {
    const subscription = await declinedUpgrade();
    await app.setClock('2026-04-01T23:00:00Z');
    expect(await stateOf(subscription)).toEqual(['active', 1000, false]);
    expect((await api.invoices.retrieve(subscription.latest_invoice)).status).toBe('void');
  });

  test('without a pending update, a declined upgrade applies and is past due', async () => {
    const subscription = await stripe.subscribe(1000);
    await stripe.setCard(subscription.customer, 'declined');
    const items = await stripe.swap(subscription, 2000);
    await api.subscriptions.update(subscription.id, {
      items,
      proration_behavior: 'always_invoice',
    });
    expect(await stateOf(subscription)).toEqual(['past_due', 2000, false]);
  });

  test('an item with no id is added, and a new price resets the quantity', async () => {
    const { id, items } = await stripe.subscribe(0, {
      items: [{ price: await stripe.price(1000), quantity: 5 }],
    });
    const changed = await api.subscriptions.update(id, {
      items: [...(await stripe.swap({ items }, 2000)), { price: await stripe.price(3000) }],
    });
    expect(changed.items.data.map(({ quantity }) => quantity)).toEqual([1, 1]);
  });

  test('a new interval keeps the anchor unless it is asked to move', async () => {
    const [kept, moved] = [await stripe.subscribe(1000), await stripe.subscribe(1000)];
    await app.setClock('2026-04-16T00:00:00Z');
    const periodEnd = async (subscription, fields?) => {
      const items = await stripe.swap(subscription, 12_000, 'year');
      const changed = await api.subscriptions.update(subscription.id, { items, ...fields });
      return changed.items.data[0].current_period_end;
    };
    expect(await periodEnd(kept)).toBe(seconds('2027-04-01T00:00:00Z'));
    expect(await periodEnd(moved, { billing_cycle_anchor: { type: 'now' } })).toBe(
      seconds('2027-04-16T00:00:00Z'),
    );
  });

  test('a schedule blocks cancelling, and cancelling it ends the subscription', async () => {
    const subscription = await stripe.subscribe(1000);
    const create = () => api.subscriptionSchedules.create({ from_subscription: subscription.id });
    const schedule = await create();
    expect(await refusalOf(create())).toBe('400');
    const cancel = api.subscriptions.update(subscription.id, { cancel_at_period_end: true });
    expect(await refusalOf(cancel)).toBe('400');
    await api.subscriptionSchedules.cancel(schedule.id);
    expect(await statusOf(subscription)).toBe('canceled');
  });

  test('less than $0.50 is paid at once, and carried on the balance', async () => {
    const customer = await stripe.customer();
    const bill = async (amount) => {
      const { id } = await api.invoices.create({ customer });
      await api.invoiceItems.create({ customer, invoice: id, amount, currency: 'usd' });
      const { status, amount_due } = await api.invoices.finalizeInvoice(id);
      return [status, amount_due, (await api.customers.retrieve(customer)).balance];
    };
    expect(await bill(49)).toEqual(['paid', 0, 49]);
    expect(await bill(1)).toEqual(['open', 50, 0]);
  });
});
