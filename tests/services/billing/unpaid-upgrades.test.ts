import { expect, test } from 'vitest';
import { getPaymentProblem } from '@/lib/services/billing/invoices/get-payment-problem';
import { outcome } from '@/tests/support/http';
import { payingSubscriber, sharedApp, subscriber } from './support';

const shared = sharedApp();
const payPendingInvoice = async (stripe, org) =>
  stripe.payInvoice((await org.stripeInvoices()).at(-1).id);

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
