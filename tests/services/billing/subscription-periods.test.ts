import { expect, test } from 'vitest';
import { editItem } from '@/tests/support/admin';
import { expectSoundBooks } from '@/tests/support/books';
import { outcome } from '@/tests/support/http';
import { API, newCustomer, ownApp, subscriber } from './support';

const M = 1_000_000;

const periodOf = async (org) => (await org.viewer.get(`${API}/meters`)).body.period;

async function appWithSubscriptionPeriods(now) {
  const { app, stripe } = await ownApp({ now });
  for (const plan of ['pro', 'scale'])
    await editItem(app, `plans/${plan}`, { usage_period: 'subscription' });
  return { app, stripe };
}

test('one fee buys one allowance, and the periods leave no gap on the way in or out', async () => {
  const { app, stripe } = await appWithSubscriptionPeriods('2026-04-28T12:00:00Z');
  const org = await newCustomer(app);
  await org.track('fcu', 4000);
  await stripe.payCheckout((await org.checkout('pro')).body.session_id);
  await org.cancel();
  const paid = {
    id: '2026-04-28T120000Z',
    start: '2026-04-28T12:00:00Z',
    end: '2026-05-28T12:00:00Z',
  };
  expect(await periodOf(org)).toEqual(paid);
  expect((await org.track('fcu', 20 * M)).body).toMatchObject({ used: 20 * M, charge: '0' });
  await org.billing.post(`${API}/budget`, { monthly_cap_usd: 10, hard_cap: true });

  await stripe.advanceTo('2026-05-03T00:00:00Z');
  expect((await org.track('fcu', 5 * M)).body).toMatchObject({ used: 25 * M, charge: '10' });
  expect(outcome(await org.track('fcu', 1))).toBe('402 BUDGET_HARD_CAP_HIT');
  expect(outcome(await org.account_admin.post(`${API}/statements/${paid.id}/finalize`))).toBe(
    '409 PERIOD_OPEN',
  );

  await stripe.advanceTo('2026-05-29T11:59:59Z');
  expect(await periodOf(org)).toEqual({
    id: '2026-05',
    start: paid.end,
    end: '2026-06-01T00:00:00Z',
  });
  expect(await org.statements()).toHaveLength(1);
  await stripe.advanceTo('2026-06-10T00:00:00Z');
  expect(await periodOf(org)).toMatchObject({ id: '2026-06', start: '2026-06-01T00:00:00Z' });
  expect(await org.statements()).toMatchObject([
    {
      period: { id: '2026-04', start: '2026-04-01T00:00:00Z', end: paid.start },
      lines: [{ units: 4000 }],
    },
    { period: paid, total_cents: 1000, finalized_at: '2026-05-29T12:00:00Z' },
  ]);
  expect((await org.invoices()).at(-1)).toMatchObject({
    period: paid.id,
    period_start: paid.start,
    period_end: paid.end,
    status: 'paid',
    lines: [{ description: expect.stringContaining('Apr 28 – May 28, 2026: 5,000,000') }],
  });
  await expectSoundBooks(app);
});

test('periods keep their day through short months, a change of plan and a change of cycle', async () => {
  const { app, stripe } = await appWithSubscriptionPeriods('2026-01-31T09:00:00Z');
  const org = await subscriber(app, 'pro');
  await stripe.advanceTo('2026-03-10T00:00:00Z');
  const period = { start: '2026-02-28T09:00:00Z', end: '2026-03-31T09:00:00Z' };
  expect(await periodOf(org)).toMatchObject(period);
  await org.track('fcu', 5 * M);
  await org.subscribe('scale', { billing_cycle: 'annual' });
  expect(await periodOf(org)).toMatchObject(period);
  expect(await org.meter('fcu')).toMatchObject({
    used: 5 * M,
    limit: 100 * M,
    resets_at: period.end,
  });
  await app.setClock('2026-09-15T00:00:00Z');
  expect(await periodOf(org)).toMatchObject({
    start: '2026-08-31T09:00:00Z',
    end: '2026-09-30T09:00:00Z',
  });
});

test("an edit of the plan's periods moves its subscribers from then on", async () => {
  const { app, stripe } = await ownApp({ now: '2026-03-20T00:00:00Z' });
  const org = await subscriber(app, 'pro');
  await stripe.advanceTo('2026-04-10T00:00:00Z');
  await org.track('fcu', 21 * M);
  await editItem(app, 'plans/pro', { usage_period: 'subscription' });
  await app.waitUntilIdle();
  expect(await periodOf(org)).toMatchObject({
    start: '2026-04-10T00:00:00Z',
    end: '2026-04-20T00:00:00Z',
  });
  await stripe.advanceTo('2026-04-21T00:00:00Z');
  expect(await periodOf(org)).toMatchObject({
    start: '2026-04-20T00:00:00Z',
    end: '2026-05-20T00:00:00Z',
  });
  expect(await org.statements()).toMatchObject([{ month: '2026-04', total_cents: 200 }]);
  await expectSoundBooks(app);
});
