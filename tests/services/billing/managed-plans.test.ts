import { expect, test } from 'vitest';
import { assignManagedPlan } from '@/lib/services/billing/subscription/managed-plan';
import { outcome } from '@/tests/support/http';
import { API, newCustomer, sharedApp, subscriber } from './support';

const ADMIN = { type: 'service' };
const shared = sharedApp();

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

const mailOf = async (app, where) => {
  await app.waitUntilIdle();
  return app.ctx.db.mailMessage.findMany({ where, orderBy: { sequence: 'asc' } });
};

test('each different sales request is kept and mailed to the admins, up to five a day', async () => {
  const { app } = shared();
  const org = await newCustomer(app);
  const answers = [];
  for (const number of [1, 2, 2, 3, 4, 5, 6]) {
    answers.push(outcome(await org.subscribe('enterprise', { message: `Question\n${number}` })));
  }
  expect(answers).toEqual([...Array(6).fill('200'), '422 LIMIT_REACHED']);
  const stored = await app.ctx.db.salesRequest.findMany({ where: { organizationId: org.id } });
  expect(stored.map(({ message }) => message.at(-1)).sort()).toEqual(['1', '2', '3', '4', '5']);
  const mail = await mailOf(app, { text: { contains: '> Question\n> ' } });
  expect(mail).toMatchObject(Array(5).fill({ organizationId: '', recipient: 'admin@example.com' }));
});

test('assigning the default plan ends a subscription with credit, as its preview says', async () => {
  const { app } = shared();
  const org = await subscriber(app, 'pro', { email: 'ap@example.com' });
  const path = `/api/v1/admin/organizations/${org.id}/managed-plan`;
  await app.service.delete(path);
  expect((await org.subscription()).plan).toBe('pro');

  expect((await app.service.get(`${path}?plan=free`)).body.effects[0].text).toBe(
    'The subscription to Pro (monthly) ends at once, and its unused time becomes credit.',
  );
  await app.service.put(path, { plan: 'free' });
  expect(await org.view()).toMatchObject({
    plan: { key: 'free' },
    managed: false,
    creditCents: 4900,
  });
  expect(await org.stripeSubscriptions()).toMatchObject([{ status: 'canceled' }]);
  expect(await mailOf(app, { organizationId: org.id })).toMatchObject([
    { text: expect.stringContaining('We have ended your subscription to Pro') },
  ]);
});

test('taking back a managed plan names the overrides that end, and tells the customer once', async () => {
  const { app } = shared();
  const org = await newCustomer(app);
  const base = `/api/v1/admin/organizations/${org.id}`;
  await app.service.patch(base, { billing_email: 'ap@example.com' });
  await app.service.put(`${base}/managed-plan`, { plan: 'enterprise' });
  await app.service.put(`${base}/allowances/fcu`, { limit: 7_000_000 });
  const { effects } = (await app.service.get(`${base}/managed-plan`)).body;
  expect(effects.map(({ type }) => type)).toEqual(
    expect.arrayContaining(['override_ends', 'managed_plan_ends', 'customer_told']),
  );
  await app.service.delete(`${base}/managed-plan`);
  await app.service.delete(`${base}/managed-plan`);
  expect(await mailOf(app, { organizationId: org.id })).toMatchObject([
    { subject: 'You are now on the Free plan (Synthetic Co)' },
  ]);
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
