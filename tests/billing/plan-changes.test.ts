import { describe, expect, test } from 'vitest';
import { getPaymentProblem } from '@/lib/services/billing/invoices/get-payment-problem';
import { stopRenewing } from '@/lib/services/billing/subscription/cancel-subscription';
import { assignManagedPlan } from '@/lib/services/billing/subscription/managed-plan';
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

const ADMIN = { type: 'service' };
const amounts = (lines) => lines.map(({ amount_cents }) => amount_cents);

const payPendingInvoice = async (stripe, org) =>
  stripe.payInvoice((await org.stripeInvoices()).at(-1).id);

test('Pro to Scale halfway through 30 days: the preview and the invoice are both $75.00', async () => {
  const { app, stripe } = await ownApp();
  const org = await subscriber(app, 'pro');
  await stripe.advanceTo('2026-04-16T00:00:00Z');
  await org.track('fcu', 5_000_000);
  const preview = await org.preview('scale');
  expect(preview).toMatchObject({ amount_due_cents: 7500, effective_at: '2026-04-16T00:00:00Z' });
  expect(amounts(preview.lines)).toEqual([-2450, 9950]);

  // Fifty minutes of Scale less Pro are worth 17 cents, and the preview still holds.
  await app.setClock('2026-04-16T00:50:00Z');
  const { body } = await org.subscribe('scale');
  expect(body).toMatchObject({
    plan: 'scale',
    amount_charged_cents: 7500,
    current_period_end: '2026-05-01T00:00:00Z',
  });
  expect((await org.invoices()).at(-1)).toMatchObject({ amount_usd_cents: 7500, status: 'paid' });
  expect(await org.meter('fcu')).toMatchObject({ used: 5_000_000, limit: 100_000_000 });
});

test('an amount that no longer holds is refused, not charged', async () => {
  const { app } = await ownApp();
  const org = await subscriber(app, 'pro');
  const { amount_due_cents } = await org.preview('scale');
  await app.setClock('2026-04-16T00:00:00Z');
  const answer = await org.subscribe('scale', { expected_amount_cents: amount_due_cents });
  expect(outcome(answer)).toBe('409 PREVIEW_OUTDATED');
  expect(answer.body.error.details).toEqual({ amount_due_cents: 7500 });
  expect(await org.charges()).toEqual([4900]);
});

test('a preview of monthly to annual holds too, though Stripe prorates it from the request', async () => {
  const { app } = await ownApp();
  const org = await subscriber(app, 'pro');
  await app.setClock('2026-04-16T00:00:00Z');
  const annual = { billing_cycle: 'annual' };
  expect((await org.preview('pro', annual)).amount_due_cents).toBe(48_804 - 2450);
  // Fifty minutes of Pro are worth 6 cents.
  await app.setClock('2026-04-16T00:50:00Z');
  await org.subscribe('pro', { ...annual, expected_amount_cents: 46_354 });
  expect(amounts((await org.invoices()).at(-1).lines)).toEqual([-2444, 48_804, -6]);
  expect(await org.charges()).toEqual([4900, 46_354]);
});

test('a renewal that Stripe has not collected yet is never given back as credit', async () => {
  const { app, stripe } = await ownApp();
  const orgs = [];
  for (let count = 0; count < 3; count++) orgs.push(await subscriber(app, 'pro'));
  const [pays, declines, managed] = orgs;
  await declines.setCard('declined');
  await stripe.advanceTo('2026-05-01T00:00:00Z');

  await pays.subscribe('scale');
  expect(await pays.charges()).toEqual([4900, 4900, 15_000]);
  expect(outcome(await declines.subscribe('scale'))).toBe('409 SUBSCRIPTION_CONFLICT');
  expect(await declines.view()).toMatchObject({ plan: { key: 'pro' }, pendingChange: null });
  expect(await getPaymentProblem(app.ctx, declines.id)).toMatchObject({ kind: 'renewal' });
  await assignManagedPlan(app.ctx, ADMIN, managed.id, 'enterprise');
  expect((await managed.view()).creditCents).toBe(0);

  await declines.setCard('ok');
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  const charges = await Promise.all(orgs.map((org) => org.charges()));
  expect(charges).toEqual([[4900, 4900, 15_000], [4900, 4900], [4900]]);
});

test('a downgrade waits for the period’s end, and can be undone', async () => {
  const { app, stripe } = await ownApp();
  const [kept, moved] = [await subscriber(app, 'scale'), await subscriber(app, 'scale')];
  const toMonthly = await subscriber(app, 'pro', { billing_cycle: 'annual' });
  expect(await moved.preview('pro')).toMatchObject({
    amount_due_cents: 0,
    effective_at: '2026-05-01T00:00:00Z',
    lines: [],
  });
  await moved.subscribe('starter');
  for (const org of [kept, moved]) {
    expect((await org.subscribe('pro')).body).toMatchObject({
      plan: 'scale',
      scheduled_change: { plan: 'pro', price_cents: 4900, effective_at: '2026-05-01T00:00:00Z' },
    });
  }
  expect(
    (await kept.billing.delete(`${API}/subscription/scheduled-change`)).body.scheduled_change,
  ).toBeNull();
  expect((await toMonthly.subscribe('pro', { billing_cycle: 'monthly' })).body).toMatchObject({
    billing_cycle: 'annual',
    scheduled_change: { billing_cycle: 'monthly', effective_at: '2027-04-01T00:00:00Z' },
  });

  await stripe.advanceTo('2026-05-01T02:00:00Z');
  expect(await kept.charges()).toEqual([19_900, 19_900]);
  expect(await moved.charges()).toEqual([19_900, 4900]);
  expect(await moved.subscription()).toMatchObject({ plan: 'pro', scheduled_change: null });
  // The schedule is still attached, and must not stand in the way of the next change.
  expect((await moved.subscribe('starter')).body.scheduled_change.plan).toBe('starter');
  expect((await moved.subscribe('scale')).body).toMatchObject({
    plan: 'scale',
    scheduled_change: null,
  });
});

test('scheduled change vs cancel: Scale until 1 May, then Free, with no Pro invoice', async () => {
  const { app, stripe } = await ownApp();
  const org = await subscriber(app, 'scale');
  await org.subscribe('pro');
  const { body } = await org.cancel({ reason: 'Too dear', feedback: 'We will be back.' });
  expect(body).toEqual({ status: 'cancelled', ends_at: '2026-05-01T00:00:00Z' });
  await org.cancel();
  expect(await app.ctx.db.cancellation.findMany()).toMatchObject([
    { planKey: 'scale', reason: 'Too dear', feedback: 'We will be back.' },
  ]);

  await stripe.advanceTo('2026-04-30T23:59:59Z');
  expect(await org.subscription()).toMatchObject({ plan: 'scale', status: 'cancelled' });
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  expect(await org.subscription()).toMatchObject({ plan: 'free', status: 'active' });
  expect(await org.charges()).toEqual([19_900]);
  expect(outcome(await org.cancel())).toBe('409 SUBSCRIPTION_CONFLICT');
});

test('repeat trial: one trial, with one notice before its end, and never a second', async () => {
  const { app, stripe } = await ownApp();
  const published = await recordEvents(app);
  const [stays, leaves] = [await subscriber(app, 'starter'), await subscriber(app, 'starter')];
  expect(await stays.subscription()).toMatchObject({
    status: 'trial',
    trial_ends_at: '2026-04-15T00:00:00Z',
  });
  await leaves.cancel();
  await stripe.advanceTo('2026-04-13T00:00:00Z');
  await stripe.advanceTo('2026-04-15T02:00:00Z');
  expect(await published(stays, 'trial_ending')).toEqual([
    { plan: 'starter', trial_ends_at: '2026-04-15T00:00:00Z' },
  ]);
  expect(await published(leaves, 'trial_ending')).toEqual([]);
  expect([await stays.charges(), await leaves.charges()]).toEqual([[900], []]);

  await stripe.payCheckout((await leaves.checkout('starter')).body.session_id);
  expect(await leaves.subscription()).toMatchObject({ status: 'active', trial_ends_at: null });
  expect(await leaves.charges()).toEqual([900]);
});

describe('on the first day of the period', () => {
  const shared = sharedApp();

  test('interval change: monthly to annual keeps one subscription, at the advertised price', async () => {
    const org = await subscriber(shared().app, 'pro');
    expect((await org.preview('pro', { billing_cycle: 'annual' })).amount_due_cents).toBe(
      48_804 - 4900,
    );
    expect((await org.subscribe('pro', { billing_cycle: 'annual' })).body).toMatchObject({
      billing_cycle: 'annual',
      price_cents: 48_804,
      monthly_price_usd: 40.67,
      current_period_end: '2027-04-01T00:00:00Z',
    });
    expect(await org.stripeSubscriptions()).toHaveLength(1);
    expect(await org.charges()).toEqual([4900, 43_904]);

    // Naming only the plan takes back a cancellation, and does not go back to monthly.
    await org.cancel();
    expect((await org.subscribe('pro')).body).toMatchObject({
      status: 'active',
      billing_cycle: 'annual',
      scheduled_change: null,
    });
  });

  test('failed payment grants the plan: not until that invoice is paid', async () => {
    const { app, stripe } = shared();
    const org = await payingSubscriber(app, 'starter');
    await org.setCard('declined');
    const answer = await org.subscribe('scale');
    expect(outcome(answer)).toBe('402 PAYMENT_FAILED');
    expect(answer.body.error.details.payment_url).toMatch(/^http/);
    expect(await org.subscription()).toMatchObject({
      plan: 'starter',
      status: 'active',
      monthly_fcu_limit: 1_000_000,
      pending_change: { plan: 'scale' },
    });
    expect(await getPaymentProblem(app.ctx, org.id)).toMatchObject({ kind: 'upgrade' });

    await payPendingInvoice(stripe, org);
    expect(await org.subscription()).toMatchObject({ plan: 'scale', pending_change: null });
    expect(await org.charges()).toEqual([900, 19_000]);
    expect(await getPaymentProblem(app.ctx, org.id)).toBeNull();
  });

  test('after a decline, a good card upgrades with one charge, and no card is refused', async () => {
    const org = await subscriber(shared().app, 'pro');
    await org.setCard('none');
    expect(outcome(await org.subscribe('scale'))).toBe('402 NO_PAYMENT_METHOD');
    await org.setCard('declined');
    await org.subscribe('scale');
    await org.setCard('ok');
    expect((await org.subscribe('scale')).body.plan).toBe('scale');
    expect((await org.invoices()).map(({ status }) => status)).toEqual(['paid', 'void', 'paid']);
  });

  test.each([
    ['cancellation', (org) => org.cancel(), { status: 'cancelled' }],
    ['downgrade', (org) => org.subscribe('starter'), { scheduled_change: { plan: 'starter' } }],
  ])(
    'a %s outlasts an upgrade that awaits authentication, until it is paid',
    async (_, plan, kept) => {
      const { app, stripe } = shared();
      const org = await subscriber(app, 'pro');
      await org.setCard('authenticate');
      await plan(org);
      expect(outcome(await org.subscribe('scale'))).toBe('402 PAYMENT_ACTION_REQUIRED');
      expect(await org.subscription()).toMatchObject({ plan: 'pro', ...kept });

      await payPendingInvoice(stripe, org);
      expect(await org.subscription()).toMatchObject({
        plan: 'scale',
        status: 'active',
        scheduled_change: null,
      });
    },
  );

  test('a preview counts the credit that a declined upgrade’s invoice still holds', async () => {
    const { app, stripe } = shared();
    const org = await subscriber(app, 'pro');
    await stripe.sdk.v1.customers.update((await org.view()).stripeCustomerId, { balance: -2000 });
    await org.setCard('declined');
    await org.subscribe('scale');
    await org.setCard('ok');
    expect((await org.preview('scale')).amount_due_cents).toBe(13_000);
    await org.subscribe('scale', { expected_amount_cents: 13_000 });
    expect(await org.charges()).toEqual([4900, 13_000]);
  });

  test('cancelling voids an upgrade that awaits payment', async () => {
    const org = await subscriber(shared().app, 'pro');
    await org.setCard('declined');
    await org.subscribe('scale');
    await org.cancel();
    expect((await org.invoices()).map(({ status }) => status)).toEqual(['paid', 'void']);
  });

  test('upgrading clears a cancellation, and a repeated Idempotency-Key replays the answer', async () => {
    const org = await subscriber(shared().app, 'pro');
    await org.cancel();
    const send = () => org.subscribe('scale', {}, { 'idempotency-key': 'upgrade-1' });
    const { body } = await send();
    expect(body).toMatchObject({ status: 'active', cancel_at: null, amount_charged_cents: 15_000 });
    expect((await send()).body).toEqual(body);
    expect(await org.charges()).toEqual([4900, 15_000]);
  });

  test('in a trial, annual billing keeps the trial, and a higher plan ends it and is paid for', async () => {
    const org = await subscriber(shared().app, 'starter');
    expect((await org.preview('starter', { billing_cycle: 'annual' })).amount_due_cents).toBe(0);
    expect((await org.subscribe('starter', { billing_cycle: 'annual' })).body).toMatchObject({
      status: 'trial',
      billing_cycle: 'annual',
    });
    expect((await org.subscribe('payg')).body).toMatchObject({
      status: 'trial',
      scheduled_change: { plan: 'payg', effective_at: '2026-04-15T00:00:00Z' },
    });
    expect((await org.preview('pro')).amount_due_cents).toBe(4900);
    expect((await org.subscribe('pro')).body).toMatchObject({ plan: 'pro', status: 'active' });
    expect(await org.charges()).toEqual([4900]);
  });

  test('a higher plan that costs less than the unused year leaves the rest as credit', async () => {
    const org = await subscriber(shared().app, 'pro', { billing_cycle: 'annual' });
    expect((await org.preview('scale')).amount_due_cents).toBe(0);
    await org.subscribe('scale');
    expect(await org.view()).toMatchObject({ interval: 'month', creditCents: 48_804 - 19_900 });
  });

  test('a contact-sales plan records one request, and changes nothing', async () => {
    const { app } = shared();
    const org = await newCustomer(app);
    await org.subscribe('enterprise');
    const { body } = await org.subscribe('enterprise', { message: 'On premises, please.' });
    expect(body).toEqual({ plan: 'enterprise', status: 'contact_sales' });
    expect(
      await app.ctx.db.salesRequest.findMany({ where: { organizationId: org.id } }),
    ).toMatchObject([{ email: 'ap@example.com', message: 'On premises, please.' }]);
    expect((await org.subscription()).plan).toBe('free');
  });

  test('a managed plan ends the subscription with credit, and closes self-service', async () => {
    const { app, stripe } = shared();
    const org = await subscriber(app, 'pro');
    await assignManagedPlan(app.ctx, ADMIN, org.id, 'enterprise');
    await stripe.settle();
    expect(await org.subscription()).toMatchObject({
      plan: 'enterprise',
      status: 'active',
      managed: true,
      monthly_fcu_limit: null,
    });
    expect(await org.stripeSubscriptions()).toMatchObject([{ status: 'canceled' }]);
    expect((await org.view()).creditCents).toBe(4900);
    const answers = [
      await org.admin.post(`${API}/portal`),
      await org.subscribe('pro'),
      await org.checkout('pro'),
      await org.cancel(),
    ];
    expect(answers.map(outcome)).toEqual(Array(4).fill('403 BILLING_PORTAL_DISABLED'));

    await assignManagedPlan(app.ctx, ADMIN, org.id, null);
    expect(await org.subscription()).toMatchObject({ plan: 'free', managed: false });
    expect((await org.meter('fcu')).limit).toBe(10_000);
  });

  test('a deleted organization stops renewing, and cannot take that back', async () => {
    const { app } = shared();
    const org = await subscriber(app, 'pro');
    await app.ctx.db.organization.update({
      where: { id: org.id },
      data: { deletedAt: new Date() },
    });
    await stopRenewing(app.ctx, { type: 'clerk' }, org.id);
    const resumed = await app.service.post(`${API}/subscription/resume?organization_id=${org.id}`);
    expect(outcome(resumed)).toBe('403 FORBIDDEN');
    expect(await org.stripeSubscriptions()).toMatchObject([{ cancel_at_period_end: true }]);
  });
});

test('more seats are prorated at once, and fewer wait for the renewal', async () => {
  const { app, stripe } = await ownApp({ env: { HEADROOM_CATALOG: 'teams' } });
  const org = await subscriber(app, 'team', { seats: 5 });
  await stripe.advanceTo('2026-04-16T00:00:00Z');
  const { unitPriceCents: seat } = await org.view();
  expect(outcome(await org.subscribe('team', { seats: 2 }))).toBe('400 VALIDATION_FAILED');
  // Four more seats for half of the month.
  expect((await org.subscribe('team', { seats: 9 })).body).toMatchObject({
    seats: 9,
    amount_charged_cents: 2 * seat,
  });
  expect((await org.subscribe('team', { seats: 4 })).body).toMatchObject({
    seats: 9,
    scheduled_change: { seats: 4 },
  });
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  expect(await org.charges()).toEqual([5 * seat, 2 * seat, 4 * seat]);
});
