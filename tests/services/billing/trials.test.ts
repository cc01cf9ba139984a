import { expect, test } from 'vitest';
import { ownApp, recordEvents, subscriber } from './support';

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
