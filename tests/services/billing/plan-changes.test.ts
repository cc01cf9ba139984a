import { describe, expect, test } from 'vitest';
import { getPaymentProblem } from '@/lib/services/billing/invoices/get-payment-problem';
import { stopRenewing } from '@/lib/services/billing/subscription/cancel-subscription';
import { assignManagedPlan } from '@/lib/services/billing/subscription/managed-plan';
import { outcome } from '@/tests/support/http';
import { API, ownApp, sharedApp, subscriber } from './support';

const ADMIN = { type: 'service' };
const amounts = (lines) => lines.map(({ amount_cents }) => amount_cents);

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
  expect(await org.meter('fcu')).toMatchObject({ used: 5_000_000, limit: 60_000_000 });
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

  test('upgrading clears a cancellation, and a repeated Idempotency-Key replays the answer', async () => {
    const org = await subscriber(shared().app, 'pro');
    await org.cancel();
    const send = () => org.subscribe('scale', {}, { 'idempotency-key': 'upgrade-1' });
    const { body } = await send();
    expect(body).toMatchObject({ status: 'active', cancel_at: null, amount_charged_cents: 15_000 });
    expect((await send()).body).toEqual(body);
    expect(await org.charges()).toEqual([4900, 15_000]);
  });

  test('a higher plan that costs less than the unused year leaves the rest as credit', async () => {
    const org = await subscriber(shared().app, 'pro', { billing_cycle: 'annual' });
    expect((await org.preview('scale')).amount_due_cents).toBe(0);
    await org.subscribe('scale');
    expect(await org.view()).toMatchObject({ interval: 'month', creditCents: 48_804 - 19_900 });
  });

  test('a deleted organization stops renewing, and cannot take that back', async () => {
    const { app } = shared();
    const org = await subscriber(app, 'pro');
    await app.ctx.db.organization.update({
      where: { id: org.id },
      data: { deletedAt: app.ctx.clock.now() },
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

test('adding seats keeps a downgrade or a cancellation, also when it is paid for later', async () => {
  const { app, stripe } = await ownApp({ env: { HEADROOM_CATALOG: 'teams' } });
  const orgs = [];
  for (const card of ['ok', 'declined']) {
    const [moves, leaves] = [
      await subscriber(app, 'team', { seats: 4 }),
      await subscriber(app, 'team', { seats: 4 }),
    ];
    await moves.subscribe('starter', { seats: 2 });
    await leaves.cancel();
    for (const org of [moves, leaves]) {
      await org.setCard(card);
      await org.subscribe('team', { seats: 5 });
      if (card === 'ok') continue;
      expect((await org.subscription()).pending_change).toMatchObject({ plan: 'team', seats: 5 });
      await stripe.payInvoice((await org.stripeInvoices()).at(-1).id);
    }
    expect(await moves.subscription()).toMatchObject({
      seats: 5,
      scheduled_change: { plan: 'starter', seats: 2 },
    });
    expect(await leaves.subscription()).toMatchObject({
      seats: 5,
      cancel_at: '2026-05-01T00:00:00Z',
    });
    orgs.push([moves, leaves]);
  }
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  for (const [moves, leaves] of orgs) {
    expect(await moves.charges()).toEqual([4 * 9900, 9900, 2 * 4900]);
    expect(await leaves.charges()).toEqual([4 * 9900, 9900]);
  }
});
