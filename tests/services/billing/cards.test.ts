import { expect, test } from 'vitest';
import { getPaymentProblem } from '@/lib/services/billing/invoices/get-payment-problem';
import { API, ownApp, subscriber } from './support';

const payLatest = async (stripe, org) => stripe.payInvoice((await org.stripeInvoices()).at(-1).id);

/** Makes a test card the customer's default and leaves the old one attached, as the portal can. */
async function addDefaultCard(stripe, org, token) {
  const customer = (await org.view()).stripeCustomerId;
  const { id } = await stripe.sdk.v1.paymentMethods.attach(token, { customer });
  await stripe.sdk.v1.customers.update(customer, {
    invoice_settings: { default_payment_method: id },
  });
  await stripe.settle();
  return id;
}

/** On annual Pro, with $10.00 of April's usage that its card declines on 2 May. */
async function owingUsage(app) {
  const org = await subscriber(app, 'pro', { billing_cycle: 'annual' });
  await org.track('fcu', 25_000_000);
  await org.setCard('declined');
  return org;
}

test('a card that rescues a renewal pays the next one', async () => {
  const { app, stripe } = await ownApp();
  const org = await subscriber(app, 'pro');
  await org.setCard('declined');
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  await payLatest(stripe, org);
  await stripe.advanceTo('2026-06-01T02:00:00Z');
  expect(await org.charges()).toEqual([4900, 4900, 4900]);
});

test('a card that rescues a usage invoice pays the next one, also with no subscription', async () => {
  const { app, stripe } = await ownApp();
  const stays = await owingUsage(app);
  const leaves = await subscriber(app, 'pro');
  await leaves.track('fcu', 25_000_000);
  await leaves.setCard('declined');
  await leaves.cancel();
  await stripe.advanceTo('2026-05-02T03:00:00Z');
  for (const org of [stays, leaves]) await payLatest(stripe, org);
  await stays.track('fcu', 26_000_000);
  await stripe.advanceTo('2026-06-02T03:00:00Z');
  expect(await stays.charges()).toEqual([48_804, 1000, 1200]);
  expect((await leaves.subscription()).payment_method.last4).toBe('4242');
});

test('a scheduled downgrade does not bring back a replaced card', async () => {
  const { app, stripe } = await ownApp();
  const org = await subscriber(app, 'scale');
  await addDefaultCard(stripe, org, 'pm_card_chargeCustomerFail');
  await org.subscribe('pro');
  const id = await addDefaultCard(stripe, org, 'pm_card_visa');
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  expect(await org.view()).toMatchObject({ status: 'active', card: { id } });
  expect(await org.charges()).toEqual([19_900, 4900]);
});

test('the portal offers only cards', async () => {
  const { app, stripe } = await ownApp();
  await (await subscriber(app, 'pro')).admin.post(`${API}/portal`);
  const { params } = (await stripe.takeWrites()).findLast(({ path }) =>
    path.endsWith('portal/sessions'),
  );
  const { features } = await stripe.sdk.v1.billingPortal.configurations.retrieve(
    params.configuration,
  );
  const { data } = await stripe.sdk.v1.paymentMethodConfigurations.list();
  expect(data).toMatchObject([
    {
      id: features.payment_method_update.payment_method_configuration,
      card: { available: true },
      link: { available: false },
      us_bank_account: { available: false },
    },
  ]);
});

test('a usage invoice is tried again 3, 7, 13, 21 and 28 days after its issue, also after cancelling', async () => {
  const { app, stripe } = await ownApp();
  const org = await owingUsage(app);
  await stripe.advanceTo('2026-05-02T00:30:00Z');
  await stripe.sdk.v1.subscriptions.cancel((await org.view()).stripeSubscriptionId);
  await stripe.settle();
  expect((await getPaymentProblem(app.ctx, org.id)).invoice.nextAttemptAt).toEqual(
    new Date('2026-05-05'),
  );
  await stripe.takeCalls();

  const attempts = [];
  for (const day of ['05-04', '05-05', '05-08', '05-09', '05-15', '05-23', '05-30', '06-20']) {
    await app.moveClock(`2026-${day}T00:00:00Z`);
    for (const { path } of await stripe.takeWrites()) if (path.endsWith('/pay')) attempts.push(day);
  }
  expect(attempts).toEqual(['05-05', '05-09', '05-15', '05-23', '05-30']);
});

test('a declined usage invoice is mailed when its period is not a calendar month', async () => {
  const { app, stripe } = await ownApp({ now: '2026-04-10T00:00:00Z' });
  const { catalog, version } = (await app.service.get('/api/v1/admin/catalog')).body;
  catalog.plans.find(({ key }) => key === 'pro').usage_period = 'subscription';
  await app.service.put(`/api/v1/admin/catalog?version=${version}`, catalog);
  const org = await owingUsage(app);
  await app.service.patch(`/api/v1/admin/organizations/${org.id}`, {
    billing_email: 'ap@example.com',
  });
  await stripe.advanceTo('2026-05-11T03:00:00Z');
  expect((await org.invoices()).at(-1).period_start).toBe('2026-04-10T00:00:00Z');
  expect(await app.ctx.db.mailMessage.findMany()).toMatchObject([
    { subject: 'A payment of $10.00 failed (Synthetic Co)' },
  ]);
});
