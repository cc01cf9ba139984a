// Moments at which a customer could get usage that no fee or invoice pays for.
import { expect, test } from 'vitest';
import { editItem } from '@/tests/support/admin';
import { expectSoundBooks } from '@/tests/support/books';
import { outcome } from '@/tests/support/http';
import { API, ownApp, subscriber } from './support';

const M = 1_000_000;

test('a month that is charged from the end of a suspension brings that share of its allowance', async () => {
  const { app, stripe } = await ownApp({ now: '2026-02-01T00:00:00Z' });
  const org = await subscriber(app, 'pro');
  await org.setCard('declined');
  // March is owed, and April begins in suspension.
  await stripe.advanceTo('2026-04-28T00:00:00Z');
  await org.setCard('ok');
  expect(await org.charges()).toEqual([4900, 4900, 490]);
  expect((await org.meter('fcu')).limit).toBe(2 * M);
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  expect((await org.meter('fcu')).limit).toBe(20 * M);
});

test('a plan that is being left gives no new allowance before Stripe says that it has ended', async () => {
  const { app, stripe } = await ownApp({ now: '2026-03-16T00:00:00Z' });
  await editItem(app, 'plans/scale', { usage_period: 'subscription' });
  await editItem(app, 'plans/starter', { usage_period: 'subscription' });
  const [stays, gone, down, upgraded] = [
    await subscriber(app, 'scale'),
    await subscriber(app, 'scale'),
    await subscriber(app, 'scale'),
    await subscriber(app, 'payg'),
  ];
  await stripe.advanceTo('2026-04-15T23:00:00Z');
  await upgraded.subscribe('pro');
  await down.subscribe('starter');
  for (const org of [gone, upgraded]) await org.cancel();
  await app.waitUntilIdle();

  await app.setClock('2026-04-16T00:00:01Z');
  const limits = [];
  for (const org of [stays, gone, down, upgraded]) limits.push((await org.meter('fcu')).limit);
  // The last is still in April, with one day in 31 of Pro's 20M.
  expect(limits).toEqual([100 * M, 10_000, M, 645_161]);
  expect((await down.track('fcu', 2 * M)).body.charge).toBe('2');

  await stripe.advanceTo('2026-04-16T02:00:00Z');
  expect(await down.meter('fcu')).toMatchObject({ limit: M, remaining: 0 });
  await expectSoundBooks(app);
});

test('allowance that is settled after the statement of an unpaid renewal is billed on the next', async () => {
  const { app, stripe } = await ownApp({ now: '2026-03-25T00:00:00Z' });
  const org = await subscriber(app, 'pro');
  await org.setCard('declined');
  await stripe.advanceTo('2026-04-30T23:00:00Z');
  const hold = { id: 'h', meter: 'fcu', quantity: 20 * M, expires_in: 86_400 };
  await org.ingest.post(`${API}/holds`, hold);
  await org.cancel();
  await stripe.advanceTo('2026-05-01T00:00:00Z');
  await org.account_admin.post(`${API}/statements/2026-04/finalize`);
  await org.ingest.post(`${API}/holds/h/settle`, { quantity: 20 * M });

  // No usage follows.
  await stripe.advanceTo('2026-06-02T00:00:00Z');
  expect((await org.statements()).map(({ total_cents }) => total_cents)).toEqual([0, 4000]);
});

test("a late event counts against the cap by what it makes an open hold cost on today's terms", async () => {
  const { app, stripe } = await ownApp();
  const org = await subscriber(app, 'pro');
  await org.billing.post(`${API}/budget`, { monthly_cap_usd: 1, hard_cap: true });
  await stripe.advanceTo('2026-04-16T00:00:00Z');
  await org.subscribe('scale');
  await org.ingest.post(`${API}/holds`, { id: 'h', meter: 'fcu', quantity: 50 * M });

  // The hold is larger than Pro's allowance, but leaves 10M of the 60M that there are now.
  const late = async (units) =>
    outcome(await org.track('fcu', units, { timestamp: '2026-04-15T23:00:00Z' }));
  expect(await late(11 * M)).toBe('402 BUDGET_HARD_CAP_HIT');
  expect(await late(10 * M)).toBe('200');
});
