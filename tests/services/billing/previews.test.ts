import { describe, expect, test } from 'vitest';
import { outcome } from '@/tests/support/http';
import { API, newCustomer, ownApp, sharedApp, subscriber } from './support';

const types = ({ effects }) => effects.map(({ type }) => type);
const texts = ({ effects }) => effects.map(({ text }) => text);
const adminPath = (org, rest) => `/api/v1/admin/organizations/${org.id}/${rest}`;

async function editPlan(app, planKey, edit) {
  const { catalog, version } = (await app.service.get('/api/v1/admin/catalog')).body;
  edit(
    catalog.plans.find(({ key }) => key === planKey),
    catalog,
  );
  expect(outcome(await app.service.put(`/api/v1/admin/catalog?version=${version}`, catalog))).toBe(
    '200',
  );
}

describe('on the first day of the period', () => {
  const shared = sharedApp();

  test('a plain upgrade has no other effect', async () => {
    const preview = await (await subscriber(shared().app, 'pro')).preview('scale');
    expect(preview).toMatchObject({ effects: [], losses: [], also_collected_cents: 0 });
    expect(preview.gains).toContain('Compute: 20,000,000 → 100,000,000 FCU a month');
  });

  test('a downgrade says that it withdraws a cancellation, and undoing it says what renews', async () => {
    const org = await subscriber(shared().app, 'scale');
    await org.cancel();
    expect(texts(await org.preview('pro'))).toEqual([
      'Your cancellation is withdrawn, so the subscription renews. If you undo this change later, Scale renews at $199.00 a month.',
    ]);
    expect((await org.subscribe('pro')).body).toMatchObject({
      outcome: 'scheduled',
      cancel_at: null,
    });
    expect(await org.preview('scale')).toMatchObject({
      price_cents: 19_900,
      renews_at: '2026-05-01T00:00:00Z',
      effects: [{ text: 'The change to Pro (monthly) on May 1, 2026 is called off.' }],
    });
  });

  test('a change names the overrides that end, and not one that is kept', async () => {
    const { app } = shared();
    const org = await subscriber(app, 'pro');
    await app.service.put(adminPath(org, 'allowances/fcu'), { limit: 500_000_000 });
    await app.service.put(adminPath(org, 'allowances/messages'), {
      limit: 9,
      keep_on_plan_change: true,
    });
    expect(texts(await org.preview('scale'))).toEqual([
      'The special terms for Compute end, and its limit falls from 500,000,000 to 100,000,000.',
    ]);
    await org.subscribe('scale');
    expect([(await org.meter('fcu')).limit, (await org.meter('messages')).limit]).toEqual([
      100_000_000, 9,
    ]);
  });

  test('cancelling names what is past the free plan’s limits', async () => {
    const { app } = shared();
    await editPlan(app, 'free', (free) =>
      Object.assign(free, { max_api_keys: 2, max_webhook_endpoints: 0 }),
    );
    const org = await subscriber(app, 'pro');
    await org.track('projects', 4);
    await app.ctx.db.webhookEndpoint.create({
      data: {
        organizationId: org.id,
        id: 'unused',
        url: app.url,
        events: [],
        secret: '',
        createdAt: new Date(0),
      },
    });
    const { body } = await org.billing.get(`${API}/subscription/cancellation`);
    expect(body.ends_at).toBe('2026-05-01T00:00:00Z');
    expect(texts(body)).toEqual([
      expect.stringMatching(/^Projects: 4 in use, and Free allows 3\./),
      expect.stringMatching(/^API keys: 5 in use, and Free allows 2\./),
      expect.stringMatching(/^Webhook endpoints: 1 in use, and Free allows 0\./),
    ]);
  });

  test('a trial says whether usage is charged during it', async () => {
    const { app } = shared();
    const org = await newCustomer(app);
    const said = [];
    for (const trial_spend_limit_cents of [500, 0]) {
      await app.service.patch(`/api/v1/admin/organizations/${org.id}`, { trial_spend_limit_cents });
      said.push(...texts(await org.preview('starter')).filter((text) => text.includes('trial')));
    }
    expect(said).toEqual([
      'Usage past the allowance is charged during the trial too, up to $5.00.',
      'During the trial, usage stops at the allowance, and none is charged.',
    ]);
  });

  test('a waiting upgrade can be dropped, which keeps a cancellation, and its mail threatens nothing', async () => {
    const { app } = shared();
    const org = await subscriber(app, 'pro');
    await org.cancel();
    await org.setCard('declined');
    await org.subscribe('scale');
    await app.waitUntilIdle();
    const mail = await app.ctx.db.mailMessage.findMany({ where: { organizationId: org.id } });
    expect(mail).toMatchObject([{ text: expect.stringContaining('declined for $150.00') }]);
    expect(mail[0].text).not.toMatch(/suspen/i);

    const { body } = await org.billing.delete(`${API}/subscription/pending-change`);
    expect(body).toMatchObject({ plan: 'pro', status: 'cancelled', pending_change: null });
    expect((await org.invoices()).map(({ status }) => status)).toEqual(['paid', 'void']);
  });
});

test('an upgrade half-way through shows the prorated allowance that it then brings', async () => {
  const { app } = await ownApp();
  await editPlan(app, 'scale', (scale) => (scale.allowance_change = 'prorated'));
  const org = await subscriber(app, 'pro');
  await app.setClock('2026-04-16T00:00:00Z');
  expect((await org.preview('scale')).effects).toMatchObject([
    { type: 'allowance_prorated', meter: 'fcu', limit: 60_000_000 },
    { type: 'allowance_prorated', meter: 'llm_tokens', limit: 6_250_000 },
  ]);
  await org.subscribe('scale');
  expect((await org.meter('fcu')).limit).toBe(60_000_000);
});

test('what else is collected is previewed and reported: a renewal, or unpaid usage', async () => {
  const { app, stripe } = await ownApp();
  const [renews, credited, returns, overdue] = [
    await subscriber(app, 'pro'),
    await subscriber(app, 'pro'),
    await subscriber(app, 'pro'),
    await subscriber(app, 'pro'),
  ];
  await stripe.sdk.v1.customers.update((await credited.view()).stripeCustomerId, {
    balance: -6000,
  });
  await returns.track('fcu', 25_000_000);
  await returns.cancel();
  for (const org of [returns, overdue]) await org.setCard('declined');

  await stripe.advanceTo('2026-05-01T00:00:00Z');
  expect(await renews.preview('scale')).toMatchObject({
    amount_due_cents: 15_000,
    also_collected_cents: 4900,
  });
  expect((await renews.subscribe('scale')).body).toMatchObject({
    amount_charged_cents: 15_000,
    also_collected_cents: 4900,
  });
  // The renewal takes $49 of the $60 of credit, which leaves $11 for the upgrade.
  expect(await credited.preview('scale')).toMatchObject({
    amount_due_cents: 13_900,
    also_collected_cents: 0,
  });
  await credited.subscribe('scale', { expected_amount_cents: 13_900 });
  expect(await credited.charges()).toEqual([4900, 13_900]);

  await stripe.advanceTo('2026-05-03T00:00:00Z');
  expect(await returns.preview('pro')).toMatchObject({
    amount_due_cents: 4900,
    also_collected_cents: 1000,
  });
  await stripe.payCheckout((await returns.checkout('pro')).body.session_id);
  expect(await returns.charges()).toEqual([4900, 1000, 4900]);

  expect((await overdue.preview('scale')).error.details).toEqual({
    payment_url: (await overdue.invoices()).at(-1).stripe_invoice_url,
    overdue_cents: 4900,
  });
  const cancelling = await overdue.billing.get(`${API}/subscription/cancellation`);
  expect(types(cancelling.body).slice(0, 2)).toEqual(['subscription_ends', 'renewal_voided']);
  const assigning = async (plan) =>
    texts((await app.service.get(adminPath(overdue, `managed-plan?plan=${plan}`))).body)[1];
  expect(await assigning('free')).toMatch(/no longer collected\. What was used .* is charged/);
  expect(await assigning('enterprise')).toBe(
    'Its unpaid renewal of $49.00 is no longer collected.',
  );
});

describe('with seats', () => {
  const shared = sharedApp({ env: { HEADROOM_CATALOG: 'teams' } });

  test('a new plan’s other seats and cycle are named, and adding seats says what stays planned', async () => {
    const org = await subscriber(shared().app, 'team', { seats: 8, billing_cycle: 'annual' });
    expect(texts(await org.preview('starter', { seats: 3 }))).toEqual([
      'Billing changes from annual to monthly.',
      'Seats go from 8 to 3.',
    ]);
    await org.cancel();
    expect(types(await org.preview('team', { seats: 9 }))).toEqual([
      'seats_change',
      'cancellation_stays',
    ]);
  });

  test('seats cannot be lowered below what is in use', async () => {
    const { app } = shared();
    await editPlan(app, 'team', (team, { meters }) => {
      meters.push({ key: 'people', name: 'People', unit: 'people', kind: 'gauge' });
      team.allowances.people = { limit: 1, per_seat: true, policy: 'hard_limit' };
    });
    const org = await subscriber(app, 'team', { seats: 8 });
    await org.track('people', 6);
    expect((await org.subscribe('team', { seats: 5 })).body.error.message).toBe(
      'seats: you need at least 6 (People: 6 in use)',
    );
    expect((await org.subscribe('team', { seats: 6 })).body.scheduled_change.seats).toBe(6);
  });
});
