import { expect, test } from 'vitest';
import { updateOrganization } from '@/lib/services/accounts/organizations/update-organization';
import { syncOrganization } from '@/lib/services/billing/sync/sync-organization';
import { outcome } from '@/tests/support/http';
import { API, newCustomer, payingSubscriber, sharedApp, subscriber } from './support';

const shared = sharedApp({ env: { RETURN_URL_ALLOWLIST: 'https://app.example.test' } });

test('paying at checkout gives the plan, and a declined card leaves the free one', async () => {
  const { app, stripe } = shared();
  const org = await newCustomer(app);
  const { body } = await org.checkout('pro');
  expect(body.client_secret).toContain(body.session_id);

  expect(await stripe.payCheckout(body.session_id, 'declined')).toBe('declined');
  expect(await org.subscription()).toMatchObject({ plan: 'free', status: 'active' });

  await stripe.payCheckout(body.session_id);
  expect(await org.subscription()).toMatchObject({
    plan: 'pro',
    status: 'active',
    current_period_end: '2026-05-01T00:00:00Z',
    monthly_price_usd: 49,
    monthly_fcu_limit: 20_000_000,
    billing_cycle: 'monthly',
    annual_discount_pct: 17,
    payment_method: { brand: 'visa', last4: '4242' },
  });
  expect((await org.meter('fcu')).limit).toBe(20_000_000);
  expect(await org.invoices()).toMatchObject([
    { amount_usd_cents: 4900, status: 'paid', period: '2026-04', paid_at: '2026-04-01T00:00:00Z' },
  ]);
});

test('subscribing with no card answers with a hosted checkout, for pay as you go too', async () => {
  const { app, stripe } = shared();
  const org = await newCustomer(app);
  const { status, body } = await org.subscribe('payg');
  expect([status, body.status]).toEqual([200, 'checkout_required']);
  expect(body.checkout_url).toContain(body.session_id);
  expect((await org.subscription()).plan).toBe('free');

  await stripe.payCheckout(body.session_id);
  expect(await org.view()).toMatchObject({
    subscribed: true,
    priceCents: 0,
    card: { last4: '4242' },
  });
  const customer = await stripe.sdk.v1.customers.retrieve((await org.view()).stripeCustomerId);
  expect(customer).toMatchObject({ email: 'ap@example.com', name: 'Synthetic Co' });
});

test('a billing email that is cleared is cleared at Stripe, and does not come back', async () => {
  const { app, stripe } = shared();
  const org = await subscriber(app, 'pro', { email: 'left@example.com' });
  await updateOrganization(app.ctx, { type: 'clerk' }, org.id, { billingEmail: null });
  await syncOrganization(app.ctx, org.id);
  await stripe.settle();
  const { billingEmail, stripeCustomerId } = await org.view();
  expect([billingEmail, (await stripe.sdk.v1.customers.retrieve(stripeCustomerId)).email]).toEqual([
    null,
    null,
  ]);
});

test('with a card on file, subscribing charges it; a decline starts nothing', async () => {
  const { app } = shared();
  const org = await newCustomer(app);
  await org.checkout('pro');
  await org.setCard('declined');
  expect(outcome(await org.subscribe('pro'))).toBe('402 PAYMENT_FAILED');
  await org.setCard('authenticate');
  expect((await org.subscribe('pro')).body.status).toBe('checkout_required');
  expect(await org.stripeSubscriptions()).toEqual([]);

  await org.setCard('ok');
  const answers = await Promise.all([org.subscribe('pro'), org.subscribe('pro')]);
  expect(answers.map(({ body }) => body.amount_charged_cents).sort()).toEqual([0, 4900]);
  expect(await org.charges()).toEqual([4900]);
});

test('second subscription: a subscriber is refused checkout, and two still read as paid', async () => {
  const { app, stripe } = shared();
  const org = await payingSubscriber(app, 'starter');
  const refused = await org.checkout('pro');
  expect(outcome(refused)).toBe('409 SUBSCRIPTION_CONFLICT');
  expect(refused.body.error.details.change_url).toContain('/dashboard/plan?plan=pro');
  const [first, ...others] = await org.stripeSubscriptions();
  expect(others).toEqual([]);

  await stripe.sdk.v1.subscriptions.create({
    customer: first.customer,
    items: [{ price: first.items.data[0].price.id }],
    default_payment_method: first.default_payment_method,
  });
  await stripe.settle();
  expect(await org.subscription()).toMatchObject({ plan: 'starter', status: 'active' });
  await org.cancel();
  const ending = (await org.stripeSubscriptions()).map((each) => each.cancel_at_period_end);
  expect(ending).toEqual([true, true]);
});

test('two open checkouts: one subscription and one charge', async () => {
  const { app, stripe } = shared();
  const org = await newCustomer(app);
  const tabs = [(await org.checkout('pro')).body, (await org.checkout('scale')).body];
  await expect(stripe.payCheckout(tabs[0].session_id)).rejects.toThrow();
  await stripe.payCheckout(tabs[1].session_id);
  expect(await org.stripeSubscriptions()).toHaveLength(1);
  expect(await org.charges()).toEqual([19_900]);
});

test('a checkout that is paid before its webhook arrives blocks a second one', async () => {
  const { app, stripe } = shared();
  const org = await newCustomer(app);
  const { body } = await org.checkout('pro');
  await stripe.holdWebhooks();
  await stripe.payCheckout(body.session_id);
  expect(outcome(await org.checkout('pro'))).toBe('409 SUBSCRIPTION_CONFLICT');
});

test('duplicate customers: ten checkouts at once make one, and it is the stored one', async () => {
  const { app, stripe } = shared();
  const org = await newCustomer(app);
  const answers = await Promise.all(Array.from({ length: 10 }, () => org.checkout('pro')));
  expect(answers.map(outcome)).toEqual(Array(10).fill('200'));
  const { data } = await stripe.sdk.v1.customers.list({ limit: 100 });
  const theirs = data.filter(({ metadata }) => metadata.headroom_organization === org.id);
  expect(theirs.map(({ id }) => id)).toEqual([(await org.view()).stripeCustomerId]);
});

test('idempotency key reuse: a second checkout works, and cancel, resume, cancel ends cancelled', async () => {
  const { app, stripe } = shared();
  const org = await newCustomer(app);
  await org.checkout('pro', { ui_mode: 'hosted', success_url: '/dashboard' });
  const { body } = await org.checkout('pro', {
    ui_mode: 'hosted',
    success_url: '/dashboard/usage',
  });
  expect(await stripe.payCheckout(body.session_id)).toBe('ok');

  await org.cancel();
  expect((await org.resume()).body.status).toBe('active');
  await org.cancel();
  expect(await org.stripeSubscriptions()).toMatchObject([{ cancel_at_period_end: true }]);
});

test('deleted stripe customer: checkout makes a new one and a usable session', async () => {
  const { app, stripe } = shared();
  const org = await subscriber(app, 'pro');
  const { stripeCustomerId } = await org.view();
  await stripe.sdk.v1.customers.del(stripeCustomerId);
  await stripe.settle();
  expect(await org.view()).toMatchObject({ plan: { key: 'free' }, card: null });

  await stripe.payCheckout((await org.checkout('scale')).body.session_id);
  expect((await org.view()).stripeCustomerId).not.toBe(stripeCustomerId);
  expect((await org.subscription()).plan).toBe('scale');
  expect((await org.invoices()).map((each) => each.amount_usd_cents)).toEqual([4900, 19_900]);
});

test("a key for another Stripe account, which knows no such customer, ends no one's plan", async () => {
  const { app } = shared();
  const org = await subscriber(app, 'pro');
  const { stripeCustomerId } = await org.view();
  const setCustomer = (id) =>
    app.ctx.db.payer.update({
      where: { organizationId: org.id },
      data: { stripeCustomerId: id },
    });
  await setCustomer('cus_elsewhere');
  const resync = await app.service.post(`/api/v1/admin/organizations/${org.id}/resync`);
  await setCustomer(stripeCustomerId);
  expect(resync.body.error.code).toBe('STRIPE_UNAVAILABLE');
  expect((await org.subscription()).plan).toBe('pro');
});

test('the return from checkout gives the plan before any webhook does', async () => {
  const { app, stripe } = shared();
  const org = await newCustomer(app);
  const { session_id } = (await org.checkout('pro')).body;
  const confirm = async () => (await org.admin.post(`${API}/checkout/${session_id}/confirm`)).body;
  expect(await confirm()).toEqual({ status: 'open' });
  await stripe.holdWebhooks();
  await stripe.payCheckout(session_id);
  expect((await org.subscription()).plan).toBe('free');
  expect(await confirm()).toEqual({ status: 'complete' });
  expect((await org.subscription()).plan).toBe('pro');
});

test("cross-tenant access: another organization's session, invoice or id gives 404", async () => {
  const { app, stripe } = shared();
  const [a, b] = [await newCustomer(app), await subscriber(app, 'pro')];
  const { session_id } = (await a.checkout('scale')).body;
  await stripe.payCheckout(session_id);
  const [{ invoice_id }] = await a.invoices();
  await stripe.takeCalls();

  const answers = [
    await b.admin.post(`${API}/checkout/${session_id}/confirm`),
    await b.admin.get(`${API}/invoices/${invoice_id}`),
    await b.admin.get(`${API}/invoices?starting_after=${invoice_id}`),
    await b.admin.get(`${API}/subscription?organization_id=${a.id}`),
    await b.admin.post(`${API}/portal`, { organization_id: a.id }),
  ];
  expect(answers.map(outcome)).toEqual(Array(5).fill('404 NOT_FOUND'));
  expect((await stripe.takeCalls()).filter(({ path }) => path.includes('billing_portal'))).toEqual(
    [],
  );
});

async function oneUserIn(app, org) {
  const identity = { userId: 'user_owner', organizationName: 'Synthetic Co', systemAdmin: false };
  const role = 'account_admin';
  return app.as(await app.ctx.sessions.issue({ ...identity, organizationId: org.id, role }));
}

test('wrong active org: a window that still shows A cannot cancel B', async () => {
  const { app } = shared();
  const [a, b] = [await subscriber(app, 'pro'), await subscriber(app, 'pro')];
  const session = await oneUserIn(app, b);
  const answer = await session.delete(`${API}/subscription`, {}, { 'x-organization-id': a.id });
  expect(outcome(answer)).toBe('404 NOT_FOUND');
  expect((await b.subscription()).status).toBe('active');
});

test('wrong org billed: buying Pro for B leaves A alone', async () => {
  const { app, stripe } = shared();
  const [a, b] = [await newCustomer(app), await newCustomer(app)];
  for (const [org, plan] of [
    [a, 'starter'],
    [b, 'pro'],
  ]) {
    const { body } = await (await oneUserIn(app, org)).post(`${API}/checkout`, { plan });
    await stripe.payCheckout(body.session_id);
  }
  expect([(await a.subscription()).plan, (await b.subscription()).plan]).toEqual([
    'starter',
    'pro',
  ]);
  expect([await a.charges(), await b.charges()]).toEqual([[], [4900]]);
});

test('open redirect: foreign return addresses get 400 and no call to Stripe', async () => {
  const { app, stripe } = shared();
  const org = await newCustomer(app);
  await stripe.takeCalls();
  for (const url of ['https://other.test', '//other.test', 'https://app.example.test.other.test']) {
    const answers = [
      await org.admin.post(`${API}/portal`, { return_url: url }),
      await org.checkout('pro', { ui_mode: 'hosted', success_url: url }),
      await org.checkout('pro', { ui_mode: 'hosted', cancel_url: url }),
    ];
    expect(answers.map(outcome)).toEqual(Array(3).fill('400 RETURN_URL_NOT_ALLOWED'));
  }
  expect(await stripe.takeCalls()).toEqual([]);

  for (const return_url of ['/billing', 'https://app.example.test/billing']) {
    const { body } = await org.admin.post(`${API}/portal`, { return_url });
    expect(body).toEqual({
      url: expect.stringMatching(/^http/),
      expires_at: '2026-04-01T00:05:00Z',
    });
  }
});

test('bad choices and weak credentials are refused without a call to Stripe', async () => {
  const { app, stripe } = shared();
  const org = await newCustomer(app);
  await stripe.takeCalls();
  const answers = [
    await org.subscribe('platinum'),
    await org.subscribe('free'),
    await org.subscribe('payg', { billing_cycle: 'annual' }),
    await org.checkout('enterprise'),
    await org.subscribe('pro', { email: undefined }),
    await org.subscribe('pro', { billing_cycel: 'annual' }),
    await org.billing.post(`${API}/checkout`, { plan: 'pro' }),
    await org.member.post(`${API}/checkout`, { plan: 'pro' }),
  ];
  expect(answers.map(outcome)).toEqual([
    ...Array(4).fill('400 INVALID_PLAN'),
    ...Array(2).fill('400 VALIDATION_FAILED'),
    '403 SESSION_REQUIRED',
    '403 FORBIDDEN',
  ]);
  expect(await stripe.takeCalls()).toEqual([]);
});
