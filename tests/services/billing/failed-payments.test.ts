import { expect, test } from 'vitest';
import { planSync } from '@/lib/domain/billing/sync-plan';
import { getPaymentProblem } from '@/lib/services/billing/invoices/get-payment-problem';
import { applySteps } from '@/lib/services/billing/sync/apply-steps';
import { fetchSnapshot } from '@/lib/services/billing/sync/fetch-snapshot';
import { syncOrganization } from '@/lib/services/billing/sync/sync-organization';
import { SYSTEM, takeTurn } from '@/lib/services/billing/sync/turn';
import { outcome } from '@/tests/support/http';
import { ownApp, recordEvents, subscriber } from './support';

async function failingSubscriber(app, card = 'declined') {
  const org = await subscriber(app, 'pro');
  await org.setCard(card);
  return org;
}

const statuses = async (org) => (await org.invoices()).map(({ status }) => status);

test('a failed renewal keeps service, then suspends it, and payment brings it back', async () => {
  const { app, stripe } = await ownApp();
  const published = await recordEvents(app);
  const org = await failingSubscriber(app);
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  expect((await org.subscription()).status).toBe('past_due');
  expect(await getPaymentProblem(app.ctx, org.id)).toMatchObject({
    kind: 'renewal',
    suspended: false,
    invoice: { amountDueCents: 4900 },
  });
  expect(outcome(await org.track('fcu', 1))).toBe('200');
  expect(outcome(await org.subscribe('scale'))).toBe('409 SUBSCRIPTION_CONFLICT');

  await stripe.advanceTo('2026-05-20T00:00:00Z');
  expect(await org.subscription()).toMatchObject({
    plan: 'pro',
    status: 'unpaid',
    suspended: true,
  });
  expect(outcome(await org.track('fcu', 1))).toBe('402 SUBSCRIPTION_REQUIRED');

  await stripe.payInvoice((await org.stripeInvoices()).at(-1).id);
  expect((await org.subscription()).status).toBe('active');
  expect(outcome(await org.track('fcu', 1))).toBe('200');
  expect(await getPaymentProblem(app.ctx, org.id)).toBeNull();
  const counts = [];
  for (const type of ['invoice_created', 'invoice_failed', 'invoice_paid']) {
    counts.push((await published(org, type)).length);
  }
  expect(counts).toEqual([2, 1, 2]);
});

test('a period that began during a suspension is charged from when service resumes, once', async () => {
  const { app, stripe } = await ownApp({
    now: '2026-03-01T00:00:00Z',
    env: { LOG_LEVEL: 'silent' },
  });
  const [byCard, interrupted] = [await failingSubscriber(app), await failingSubscriber(app)];
  const stillUnpaid = await failingSubscriber(app);
  // April is owed. May passes in suspension, and so do 12 of June's 30 days.
  await stripe.advanceTo('2026-06-13T00:00:00Z');
  await byCard.setCard('ok');

  await stripe.holdWebhooks();
  await interrupted.setCard('ok');
  stripe.fail({ how: 'unreachable', match: /finalize$/ });
  await expect(syncOrganization(app.ctx, interrupted.id)).rejects.toThrow();
  stripe.heal();

  // Stripe has also been seen to keep the subscription unpaid for as long as the draft is.
  await stillUnpaid.setCard('ok');
  await stripe.payInvoice((await stillUnpaid.stripeInvoices())[1].id);
  await takeTurn(app.ctx, SYSTEM, stillUnpaid.id, async (turn) => {
    const snapshot = await fetchSnapshot(turn, (await stillUnpaid.view()).stripeCustomerId);
    const live = { ...snapshot.live, status: 'unpaid' };
    const now = app.ctx.clock.now();
    const steps = planSync('resume', { subscriptions: [] }, { ...snapshot, live }, now);
    expect(steps).toHaveLength(1);
    await applySteps(turn, steps);
  });
  await stripe.releaseWebhooks();

  for (const org of [byCard, interrupted, stillUnpaid]) {
    expect(await org.charges()).toEqual([4900, 4900, 2940]);
    expect(await org.subscription()).toMatchObject({ status: 'active', suspended: false });
    expect((await org.invoices()).at(-1)).toMatchObject({ period: '2026-06', status: 'paid' });
  }
});

test('a new card also pays an invoice that was marked uncollectible', async () => {
  const { app, stripe } = await ownApp();
  const org = await failingSubscriber(app);
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  await stripe.sdk.v1.invoices.markUncollectible((await org.stripeInvoices()).at(-1).id);
  await org.setCard('ok');
  expect(await statuses(org)).toEqual(['paid', 'paid']);
});

test('a new card pays the overdue renewal, even when only the customer’s default changed', async () => {
  const { app, stripe } = await ownApp();
  const org = await failingSubscriber(app, 'authenticate');
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  expect((await getPaymentProblem(app.ctx, org.id)).invoice.needsAuthentication).toBe(true);

  const { stripeCustomerId: customer, stripeSubscriptionId, card } = await org.view();
  await stripe.sdk.v1.subscriptions.update(stripeSubscriptionId, {
    default_payment_method: card.id,
  });
  const { id } = await stripe.sdk.v1.paymentMethods.attach('pm_card_visa', { customer });
  await stripe.sdk.v1.customers.update(customer, {
    invoice_settings: { default_payment_method: id },
  });
  await stripe.settle();
  expect(await org.view()).toMatchObject({ status: 'active', card: { id } });
  expect(await org.charges()).toEqual([4900, 4900]);
});

test('cancel while past due: paid access ends at once, here or in the portal, and nothing is owed', async () => {
  const { app, stripe } = await ownApp({ now: '2026-03-01T00:00:00Z' });
  const [here, inPortal] = [await failingSubscriber(app), await failingSubscriber(app)];
  await stripe.advanceTo('2026-04-02T00:00:00Z');
  expect((await here.cancel()).body).toEqual({
    status: 'cancelled',
    ends_at: '2026-04-02T00:00:00Z',
  });
  await stripe.cancelInPortal((await inPortal.view()).stripeSubscriptionId);

  for (const org of [here, inPortal]) {
    expect(await org.subscription()).toMatchObject({ plan: 'free', suspended: false });
    expect((await org.meter('fcu')).limit).toBe(10_000);
    expect(await statuses(org)).toEqual(['paid', 'void']);
  }
});

test('an unpaid usage invoice shows the banner, and suspends after exactly 14 days', async () => {
  const { app, stripe } = await ownApp();
  const published = await recordEvents(app);
  const orgs = [];
  for (const card of ['declined', 'none']) {
    const org = await subscriber(app, 'pro', { billing_cycle: 'annual' });
    await org.track('fcu', 25_000_000);
    await org.setCard(card);
    orgs.push(org);
  }
  await stripe.advanceTo('2026-05-15T23:59:59Z');
  for (const org of orgs) {
    expect(await getPaymentProblem(app.ctx, org.id)).toMatchObject({
      kind: 'usage',
      suspendsAt: new Date('2026-05-16T00:00:00Z'),
    });
    expect(await published(org, 'invoice_failed')).toMatchObject([
      { amount_usd_cents: 1000, period: '2026-04' },
    ]);
    expect(outcome(await org.track('fcu', 1))).toBe('200');
  }

  await app.setClock('2026-05-16T00:00:00Z');
  for (const org of orgs) {
    expect(outcome(await org.track('fcu', 1))).toBe('402 SUBSCRIPTION_REQUIRED');
    await org.setCard('ok');
    expect(outcome(await org.track('fcu', 1))).toBe('200');
    expect(await org.charges()).toEqual([48_804, 1000]);
  }
});
