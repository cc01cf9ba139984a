import { describe, expect, test } from 'vitest';
import { readMigrations } from '@/lib/infra/database/migrate';
import { newId } from '@/lib/infra/ids';
import { outcome } from '@/tests/support/http';
import { PROJECT_ROOT, sql } from '@/tests/support/postgres';
import { API, newCustomer, ownApp, recordEvents, sharedApp, subscriber } from './support';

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

test('in a trial, annual billing keeps the trial, and a higher plan ends it and is paid for', async () => {
  const org = await subscriber((await ownApp()).app, 'starter');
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

describe('one trial for each user', () => {
  const shared = sharedApp();

  /** A new organization whose admin is that user. */
  async function organizationOf(app, userId) {
    const org = await newCustomer(app);
    const identity = { userId, organizationId: org.id, organizationName: 'Synthetic Co' };
    org.admin = app.as(
      await app.ctx.sessions.issue({ ...identity, role: 'account_admin', systemAdmin: false }),
    );
    return org;
  }
  async function twoOfOneUser(app) {
    const userId = newId('user');
    return [await organizationOf(app, userId), await organizationOf(app, userId)];
  }
  const open = async (org) => (await org.checkout('starter')).body.session_id;
  const statuses = (orgs) =>
    Promise.all(orgs.map(async (org) => (await org.subscription()).status));

  test('a second organization pays from the first day, also through a key that the user made', async () => {
    const { app, stripe } = shared();
    const [first, second] = await twoOfOneUser(app);
    await stripe.payCheckout(await open(first));
    const { body: key } = await second.admin.post(`${API}/keys`, {
      name: 'Synthetic',
      role: 'billing',
    });
    for (const api of [second.admin, app.as(key.key)]) {
      const { body } = await api.post(`${API}/subscription/preview`, { plan: 'starter' });
      expect(body).toMatchObject({ trial_days: 0, amount_due_cents: 900 });
    }
    await stripe.payCheckout(await open(second));
    expect(await statuses([first, second])).toEqual(['trial', 'active']);
    expect(await second.charges()).toEqual([900]);
  });

  test('a second checkout takes the trial over, and the first can no longer be paid', async () => {
    const { app, stripe } = shared();
    const [first, second] = await twoOfOneUser(app);
    const [earlier, later] = [await open(first), await open(second)];
    await expect(stripe.payCheckout(earlier)).rejects.toThrow('expired');
    await stripe.payCheckout(later);
    expect(await second.subscription()).toMatchObject({ status: 'trial' });
  });

  test('a trial counts before its webhook has come', async () => {
    const { app, stripe } = shared();
    const [first, second] = await twoOfOneUser(app);
    await stripe.holdWebhooks();
    await stripe.payCheckout(await open(first));
    await stripe.payCheckout(await open(second));
    await stripe.releaseWebhooks();
    expect(await statuses([first, second])).toEqual(['trial', 'active']);
  });

  test('two checkouts opened at the same moment start one trial', async () => {
    const { app, stripe } = shared();
    const orgs = await twoOfOneUser(app);
    for (const answer of await Promise.all(orgs.map((org) => org.checkout('starter')))) {
      expect(['200', '409 REQUEST_IN_PROGRESS']).toContain(outcome(answer));
      if (answer.body.session_id)
        await Promise.allSettled([stripe.payCheckout(answer.body.session_id)]);
    }
    expect((await statuses(orgs)).sort()).toEqual(['active', 'trial']);
  });

  test('an abandoned checkout costs no trial, even if a colleague then starts one there', async () => {
    const { app, stripe } = shared();
    const [first, second] = await twoOfOneUser(app);
    await open(first);
    await stripe.payCheckout((await first.subscribe('starter')).body.session_id);
    await stripe.payCheckout(await open(second));
    expect(await statuses([first, second])).toEqual(['trial', 'trial']);
  });

  test('a trial from before users were recorded counts for whoever confirmed it, else the creator', async () => {
    const { app, stripe } = await ownApp();
    const [confirmed, created, paying] = [
      await organizationOf(app, 'user_confirms'),
      await subscriber(app, 'starter'),
      await subscriber(app, 'pro'),
    ];
    await stripe.holdWebhooks();
    const session = await open(confirmed);
    await stripe.payCheckout(session);
    await confirmed.admin.post(`${API}/checkout/${session}/confirm`);
    await app.ctx.db.clerkProfile.createMany({
      data: [
        { id: created.id, contactId: 'user_creates', changedAt: new Date(0) },
        { id: paying.id, contactId: 'user_pays', changedAt: new Date(0) },
      ],
    });
    await app.waitUntilIdle();
    const migration = readMigrations(PROJECT_ROOT).find(({ name }) => name.endsWith('trial_users'));
    await sql(
      app.ctx.databaseUrl,
      `ALTER TABLE billing_accounts DROP trial_user_id; ${migration.sql}`,
    );

    const trialDays = [];
    for (const userId of ['user_confirms', 'user_creates', 'user_pays']) {
      const { admin } = await organizationOf(app, userId);
      trialDays.push(
        (await admin.post(`${API}/subscription/preview`, { plan: 'starter' })).body.trial_days,
      );
    }
    expect(trialDays).toEqual([0, 0, 14]);
  });
});
