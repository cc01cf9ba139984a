import { expect, test } from 'vitest';
import { editItem, editLimit, organizationPath, auditOf } from '@/tests/support/admin';
import { expectSoundBooks } from '@/tests/support/books';
import { outcome } from '@/tests/support/http';
import { API, newCustomer, ownApp, subscriber } from './support';

const M = 1_000_000;

const lineAmounts = ({ lines }) =>
  lines
    .filter((line) => line.amount_cents)
    .map(({ kind, amount_cents }) => `${kind} ${amount_cents}`);

test('an upgrade brings the share of the allowance that it pays for, until the renewal', async () => {
  const { app, stripe } = await ownApp();
  const [halfway, lastHour] = [await subscriber(app, 'pro'), await subscriber(app, 'pro')];
  await halfway.track('fcu', 25 * M);
  await stripe.advanceTo('2026-04-16T00:00:00Z');
  await halfway.subscribe('scale');
  // 20M + 80M × 15/30, of which the 5M that were billed use none.
  expect(await halfway.meter('fcu')).toMatchObject({
    limit: 60 * M,
    used: 25 * M,
    billed_units: 5 * M,
    remaining: 40 * M,
    charge_usd: 10,
  });
  expect((await halfway.meter('projects')).limit).toBeNull();
  expect((await halfway.meter('api_requests')).limit).toBe(M);
  expect((await halfway.track('fcu', 41 * M)).body).toMatchObject({ charge: '2', remaining: 0 });

  await stripe.advanceTo('2026-04-30T23:00:00Z');
  await lastHour.subscribe('scale');
  expect((await lastHour.meter('fcu')).limit).toBe(22_666_666);
  // 77,333,334 units at $2 a million.
  expect((await lastHour.track('fcu', 100 * M)).body.charge).toBe('154.666668');

  await stripe.advanceTo('2026-05-02T00:00:00Z');
  for (const org of [halfway, lastHour]) expect((await org.meter('fcu')).limit).toBe(100 * M);
  await expectSoundBooks(app);
});

test('a plan that does not prorate gives its allowance whole', async () => {
  const { app, stripe } = await ownApp();
  await editItem(app, 'plans/scale', { allowance_change: 'whole' });
  const org = await subscriber(app, 'pro');
  await stripe.advanceTo('2026-04-16T00:00:00Z');
  await org.subscribe('scale');
  expect((await org.meter('fcu')).limit).toBe(100 * M);
});

test('a lower plan that begins in mid-month starts with its share of the days left', async () => {
  const { app, stripe } = await ownApp({ now: '2026-03-16T00:00:00Z' });
  const [down, gone] = [await subscriber(app, 'scale'), await subscriber(app, 'scale')];
  await down.subscribe('pro');
  await gone.cancel();
  await stripe.advanceTo('2026-04-10T00:00:00Z');
  for (const org of [down, gone]) await org.track('fcu', 90 * M);
  await stripe.advanceTo('2026-04-16T00:00:00Z');
  expect(await down.meter('fcu')).toMatchObject({ limit: 20 * M, used: 90 * M, remaining: 10 * M });
  expect((await down.track('fcu', 11 * M)).body.charge).toBe('2');
  expect(outcome(await gone.track('fcu', 5001))).toBe('402 PLAN_QUOTA_EXCEEDED');
  expect((await gone.track('fcu', 5000)).body.remaining).toBe(0);
  await stripe.advanceTo('2026-05-01T00:00:00Z');
  expect((await down.meter('fcu')).remaining).toBe(20 * M);
});

test('a late event is decided by the plan, override and price of its time, and by the budget of now', async () => {
  const { app, stripe } = await ownApp();
  const org = await subscriber(app, 'pro');
  await org.cancel();
  await stripe.advanceTo('2026-04-20T00:00:00Z');
  await editItem(app, 'meters/fcu', { rate_usd: 0.000003 });
  await stripe.advanceTo('2026-04-25T00:00:00Z');
  await app.service.put(`${organizationPath(org)}/allowances/fcu`, { rate_usd: 0.000001 });
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  expect((await org.subscription()).plan).toBe('free');

  const late = async (day, quantity) =>
    org.track('fcu', quantity, { timestamp: `2026-04-${day}T12:00:00Z` });
  expect((await late(30, M)).body).toMatchObject({ charge: '0', limit: 20 * M, remaining: 19 * M });
  // The allowance is one, whichever day's events take it.
  expect((await late(10, 20 * M)).body.charge).toBe('2');
  expect((await late(22, M)).body.charge).toBe('3');
  expect((await late(30, M)).body.charge).toBe('1');
  await org.billing.post(`${API}/budget`, { monthly_cap_usd: 6, hard_cap: true });
  expect(outcome(await late(30, 1))).toBe('402 BUDGET_HARD_CAP_HIT');
  expect(outcome(await org.track('fcu', M))).toBe('402 PLAN_QUOTA_EXCEEDED');
  await stripe.advanceTo('2026-05-02T00:00:00Z');
  expect((await org.statements())[0].total_cents).toBe(600);
  await expectSoundBooks(app);
});

test("a customer's finalizing leaves the operator's late usage to the next statement", async () => {
  const { app, stripe } = await ownApp();
  const org = await subscriber(app, 'pro');
  await org.track('fcu', 25 * M);
  await stripe.advanceTo('2026-05-01T00:01:00Z');
  const frozen = (await org.account_admin.post(`${API}/statements/2026-04/finalize`)).body;
  expect(frozen).toMatchObject({ status: 'invoiced', total_cents: 1000 });
  const late = () => org.track('fcu', 2 * M, { timestamp: '2026-04-30T23:00:00Z' });
  expect((await late()).body.charge).toBe('4');
  await expectSoundBooks(app);

  await app.service.post(`${organizationPath(org)}/finalize`, { month: '2026-04' });
  expect(outcome(await late())).toBe('409 PERIOD_FINALIZED');
  await stripe.advanceTo('2026-06-02T00:00:00Z');
  const [april, may] = await org.statements();
  expect(april).toEqual(frozen);
  expect(may).toMatchObject({
    status: 'invoiced',
    lines: [{ id: 'fcu:2026-04', kind: 'correction', billed_units: 2 * M, amount_cents: 400 }],
  });
  await expectSoundBooks(app);
});

test('who cancels while past due owes for the allowance used since the renewal, up to its fee', async () => {
  const { app, stripe } = await ownApp({ now: '2026-03-10T00:00:00Z' });
  const [light, heavy, capped] = [
    await subscriber(app, 'pro'),
    await subscriber(app, 'pro'),
    await subscriber(app, 'pro'),
  ];
  const all = [light, heavy, capped];
  for (const org of all) await org.setCard('declined');
  await capped.billing.post(`${API}/budget`, { monthly_cap_usd: 1, hard_cap: true });
  await stripe.advanceTo('2026-04-05T00:00:00Z');
  await light.track('fcu', 15 * M);
  await stripe.advanceTo('2026-04-10T02:00:00Z');
  await light.track('fcu', 3 * M);
  await capped.track('fcu', 20 * M);
  await heavy.track('fcu', 21 * M);
  await heavy.track('llm_tokens', 2 * M);
  for (const org of all) await org.cancel();
  expect((await light.invoices()).at(-1).status).toBe('void');

  await stripe.advanceTo('2026-05-02T00:00:00Z');
  const owed = async (org) => lineAmounts((await org.statements()).at(-1));
  // The 15M before the renewal were paid for.
  expect(await owed(light)).toEqual(['unpaid_use 600']);
  expect(await owed(capped)).toEqual(['unpaid_use 4000']);
  // $40 and $20 of allowance, against a fee of $49.
  expect(await owed(heavy)).toEqual(['usage 200', 'unpaid_use 4000', 'unpaid_use 900']);
  await stripe.advanceTo('2026-05-03T00:00:00Z');
  await light.track('fcu', 1);
  await stripe.advanceTo('2026-06-02T00:00:00Z');
  expect(await owed(light)).toEqual([]);
  await expectSoundBooks(app);
});

test('a settlement takes the cheaper of the terms at its placing and now', async () => {
  const { app, stripe } = await ownApp({ now: '2026-03-16T00:00:00Z' });
  const [dropped, raised, gone] = [
    await subscriber(app, 'pro'),
    await subscriber(app, 'payg'),
    await subscriber(app, 'payg'),
  ];
  await dropped.billing.post(`${API}/budget`, { monthly_cap_usd: 1, hard_cap: true });
  await dropped.subscribe('payg');
  await gone.cancel();
  await stripe.advanceTo('2026-04-15T23:00:00Z');
  for (const org of [dropped, raised, gone]) {
    await org.ingest.post(`${API}/holds`, {
      id: 'h',
      meter: 'fcu',
      quantity: 14 * M,
      expires_in: 86_400,
    });
  }
  await stripe.advanceTo('2026-04-16T02:00:00Z');
  await raised.subscribe('pro');
  const settle = async (org) =>
    (await org.ingest.post(`${API}/holds/h/settle`, { quantity: 14 * M })).body;
  expect(await settle(dropped)).toMatchObject({ charge: '0', used: 14 * M });
  expect((await settle(raised)).charge).toBe('0');
  // The free plan would have refused these, so it does not make them free.
  expect((await settle(gone)).charge).toBe('28');
  await expectSoundBooks(app);
});

test('an allowance for each seat follows the seats', async () => {
  const { app } = await ownApp({ env: { HEADROOM_CATALOG: 'teams' } });
  await editLimit(app, 'starter', 'members', { limit: 1, per_seat: true });
  const org = await subscriber(app, 'starter', { seats: 1 });
  expect(outcome(await org.track('members', 1))).toBe('200');
  expect(outcome(await org.track('members', 1))).toBe('402 PLAN_QUOTA_EXCEEDED');
  await org.subscribe('starter', { seats: 3 });
  expect((await org.track('members', 1)).body).toMatchObject({ limit: 3, remaining: 1 });
});

test('an override ends with a plan change unless it is kept, and at its expiry', async () => {
  const { app, stripe } = await ownApp();
  const org = await newCustomer(app);
  const override = (meter, body) =>
    app.service.put(`${organizationPath(org)}/allowances/${meter}`, body);
  await override('projects', { limit: 500 });
  await override('fcu', {
    limit: 300 * M,
    keep_on_plan_change: true,
    expires_at: '2026-04-20T00:00:00Z',
  });
  expect(
    outcome(await override('messages', { limit: 1, expires_at: '2026-03-01T00:00:00Z' })),
  ).toBe('400 VALIDATION_FAILED');
  await stripe.payCheckout((await org.checkout('pro')).body.session_id);
  expect((await org.meter('projects')).limit).toBe(25);
  expect((await org.meter('fcu')).limit).toBe(300 * M);
  await app.setClock('2026-04-20T00:00:00Z');
  expect((await org.meter('fcu')).limit).toBe(20 * M);
  expect((await org.track('fcu', 50 * M, { timestamp: '2026-04-19T23:59:59Z' })).body.charge).toBe(
    '0',
  );
  expect((await org.track('fcu', M)).body.charge).toBe('2');

  await stripe.advanceTo('2026-04-20T00:05:00Z');
  const [ended] = await auditOf(app, `organization_id=${org.id}&topic=overrides`);
  expect(ended.changes).toContainEqual(expect.objectContaining({ before: 300 * M }));
  const stillCovered = await org.track('fcu', M, { timestamp: '2026-04-19T12:00:00Z' });
  expect(stillCovered.body).toMatchObject({ charge: '0', limit: 300 * M });
});
