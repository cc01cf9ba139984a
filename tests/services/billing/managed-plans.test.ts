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
