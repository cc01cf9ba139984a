import { expect, test } from 'vitest';
import { listFailedStripeEvents } from '@/lib/services/billing/sync/stripe-events';
import { appForTest } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import {
  API,
  newCustomer,
  ownApp,
  payingSubscriber,
  recordEvents,
  sharedApp,
  subscriber,
} from './support';

const shared = sharedApp({ env: { LOG_LEVEL: 'silent' } });
let published;
const setUp = async () => {
  const { app, stripe } = shared();
  published ??= await recordEvents(app);
  return { app, stripe };
};

let eventCount = 0;
const eventAbout = (object, type, created, changes = {}) => ({
  id: `evt_test_${++eventCount}`,
  object: 'event',
  type: `customer.subscription.${type}`,
  created,
  data: { object: { ...object, ...changes } },
});

/** Active at Stripe, and Headroom has heard nothing of it. */
async function unheardSubscriber(app, stripe, plan) {
  const org = await newCustomer(app);
  const { body } = await org.checkout(plan);
  await stripe.holdWebhooks();
  await stripe.payCheckout(body.session_id);
  const events = await stripe.takeWebhooks();
  expect((await org.subscription()).plan).toBe('free');
  return { org, events, subscription: (await org.stripeSubscriptions())[0] };
}

/** An upgrade made in Stripe's Dashboard, whose events are returned and not delivered. */
async function upgradeBehindOurBack(app, stripe, org, plan) {
  const [template] = await (await subscriber(app, plan)).stripeSubscriptions();
  const [{ id, items }] = await org.stripeSubscriptions();
  await stripe.holdWebhooks();
  await stripe.sdk.v1.subscriptions.update(id, {
    items: [{ id: items.data[0].id, price: template.items.data[0].price.id }],
    proration_behavior: 'always_invoice',
  });
  await stripe.settle();
  return stripe.takeWebhooks();
}

test('out-of-order webhooks: an older "incomplete" after "active" leaves active Pro', async () => {
  const { app, stripe } = await setUp();
  const { org, subscription } = await unheardSubscriber(app, stripe, 'pro');
  expect(await stripe.deliver(eventAbout(subscription, 'updated', 101))).toBe(200);
  const stale = eventAbout(subscription, 'created', 100, { status: 'incomplete' });
  expect(await stripe.deliver(stale)).toBe(200);
  expect(await org.subscription()).toMatchObject({ plan: 'pro', status: 'active' });
});

test.each([[[0, 1]], [[1, 0]]])(
  'same-second webhooks: in the order %j, it ends on Pro',
  async (order) => {
    const { app, stripe } = await setUp();
    const [trial] = await (await subscriber(app, 'starter')).stripeSubscriptions();
    const { org, subscription } = await unheardSubscriber(app, stripe, 'pro');
    const events = [
      eventAbout(subscription, 'updated', 100, { status: 'trialing', items: trial.items }),
      eventAbout(subscription, 'updated', 100),
    ];
    for (const index of order) await stripe.deliver(events[index]);
    expect(await org.subscription()).toMatchObject({ plan: 'pro', status: 'active' });
  },
);

test('duplicate webhooks: eleven deliveries to two instances give one invoice and one notice', async () => {
  const { app, stripe } = await setUp();
  const other = await appForTest({ env: { DATABASE_URL: app.ctx.databaseUrl }, worker: false });
  const { org, events } = await unheardSubscriber(app, stripe, 'pro');
  const body = JSON.stringify(events.find(({ type }) => type === 'invoice.paid'));
  const send = ({ anonymous }) =>
    anonymous.post(`${API}/stripe_webhook`, body, { 'stripe-signature': stripe.sign(body) });

  const answers = await Promise.all(
    Array.from({ length: 10 }, (_, n) => send(n % 2 ? app : other)),
  );
  expect([...answers, await send(app)].map(outcome)).toEqual(Array(11).fill('200'));
  expect(await org.invoices()).toHaveLength(1);
  for (const type of ['invoice_created', 'invoice_paid', 'subscription_updated']) {
    expect(await published(org, type)).toHaveLength(1);
  }
});

test('failed webhook never retried: a failure mid-write is not 2xx, and the redelivery applies once', async () => {
  const { app, stripe } = await setUp();
  const { db } = app.ctx;
  const org = await payingSubscriber(app, 'starter');
  const events = await upgradeBehindOurBack(app, stripe, org, 'pro');
  const event = events.find(({ type }) => type === 'customer.subscription.updated');

  // The subscription is written before its invoice, in the same transaction.
  await db.$executeRaw`ALTER TABLE invoices ADD CONSTRAINT fault CHECK (false) NOT VALID`;
  const first = await stripe.deliver(event);
  await db.$executeRaw`ALTER TABLE invoices DROP CONSTRAINT fault`;
  expect(first).toBe(500);
  expect((await org.subscription()).plan).toBe('starter');
  expect(await listFailedStripeEvents(app.ctx)).toMatchObject([{ id: event.id, failures: 1 }]);

  expect(await stripe.deliver(event)).toBe(200);
  expect(await listFailedStripeEvents(app.ctx)).toEqual([]);
  const changes = await published(org, 'subscription_updated');
  expect(changes.map((change) => `${change.previous_plan} ${change.plan}`)).toEqual([
    'free starter',
    'starter pro',
  ]);
});

test('superseded subscription: the end of an old one leaves the new plan and its usage', async () => {
  const { app, stripe } = await setUp();
  const org = await subscriber(app, 'pro');
  const old = await stripe.sdk.v1.subscriptions.cancel((await org.view()).stripeSubscriptionId);
  await org.subscribe('starter');
  await org.track('fcu', 500_000);
  expect(await stripe.deliver(eventAbout(old, 'deleted', 200))).toBe(200);
  expect((await org.subscription()).plan).toBe('starter');
  expect(await org.meter('fcu')).toMatchObject({ used: 500_000, limit: 1_000_000 });
});

test('cancel_at vs cancel_at_period_end: a date alone reads as cancelled, and resume clears it', async () => {
  const { app, stripe } = await setUp();
  const org = await subscriber(app, 'pro');
  await stripe.cancelInPortal((await org.view()).stripeSubscriptionId);
  expect(await org.stripeSubscriptions()).toMatchObject([{ cancel_at_period_end: false }]);
  expect(await org.subscription()).toMatchObject({
    status: 'cancelled',
    cancel_at: '2026-05-01T00:00:00Z',
  });
  expect(outcome(await org.track('fcu', 1_000_000))).toBe('200');

  expect((await org.resume()).body).toMatchObject({ status: 'active', cancel_at: null });
  expect(await org.stripeSubscriptions()).toMatchObject([{ cancel_at: null }]);
});

test('auth blocks the webhook: the signature is its only credential, and one changed byte fails', async () => {
  const { app, stripe } = await setUp();
  const { org, subscription } = await unheardSubscriber(app, stripe, 'pro');
  const body = JSON.stringify(eventAbout(subscription, 'updated', 100));
  const headers = { 'stripe-signature': stripe.sign(body) };
  const send = (text, sent?) => app.anonymous.post(`${API}/stripe_webhook`, text, sent);

  expect(outcome(await send(body.replace('100', '101'), headers))).toBe('400 INVALID_SIGNATURE');
  expect(outcome(await send(body))).toBe('400 INVALID_SIGNATURE');
  expect((await org.subscription()).plan).toBe('free');
  expect(outcome(await send(body, headers))).toBe('200');
  expect((await org.subscription()).plan).toBe('pro');
});

test("an event about someone else's customer is acknowledged and not kept", async () => {
  const { app, stripe } = await setUp();
  const event = eventAbout({ object: 'subscription', customer: 'cus_other' }, 'updated', 100);
  expect(await stripe.deliver(event)).toBe(200);
  expect(await app.ctx.db.stripeEvent.count({ where: { id: event.id } })).toBe(0);
});

test('period moved to items: the renewal date is the item’s', async () => {
  const { app } = await ownApp({ now: '2026-04-10T00:00:00Z' });
  const org = await subscriber(app, 'pro');
  expect((await org.stripeSubscriptions())[0]).not.toHaveProperty('current_period_end');
  expect((await org.subscription()).current_period_end).toBe('2026-05-10T00:00:00Z');
});

test('reconciliation repairs a checkout, a renewal and an ending whose webhooks were all lost', async () => {
  const { app, stripe } = await ownApp();
  const { org } = await unheardSubscriber(app, stripe, 'pro');
  await stripe.advanceTo('2026-04-01T00:20:00Z');
  expect((await org.subscription()).plan).toBe('pro');

  await stripe.advanceTo('2026-05-01T03:00:00Z');
  expect((await org.invoices()).map(({ status }) => status)).toEqual(['paid', 'paid']);
  await stripe.cancelInPortal((await org.view()).stripeSubscriptionId);
  await stripe.advanceTo('2026-06-01T00:00:00Z');
  expect((await org.subscription()).plan).toBe('free');

  await stripe.takeCalls();
  await stripe.advanceTo('2026-06-01T06:00:00Z');
  expect(await stripe.takeCalls()).toEqual([]);
});
