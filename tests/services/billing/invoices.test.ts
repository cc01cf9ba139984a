import { expect, test } from 'vitest';
import { API, ownApp, subscriber } from './support';

const opens = async (link) => !(await (await fetch(link)).text()).includes('has expired');

test('an old invoice’s links still open, in every API, and Stripe is asked once', async () => {
  const { app, stripe } = await ownApp();
  const org = await subscriber(app, 'pro');
  const [first] = await org.invoices();
  await stripe.advanceTo('2026-07-10T00:00:00Z');
  expect(await opens(first.stripe_invoice_url)).toBe(false);

  const read = async (path) => (await org.billing.get(path)).body;
  const links = [
    (await read(`${API}/invoices/${first.invoice_id}`)).stripe_invoice_url,
    ...(await org.invoices()).map(({ pdf_url }) => pdf_url),
  ];
  await stripe.takeCalls();
  const others = JSON.stringify([
    await read('/v1/billing/invoices'),
    await read('/api/v1/payments/history'),
  ]);
  links.push(...others.match(/http[^"]+/g));
  expect(await stripe.takeCalls()).toEqual([]);
  expect(await Promise.all(links.map(opens))).toEqual(Array(1 + 3 * 4).fill(true));

  await app.setClock('2026-07-25T00:00:00Z');
  stripe.fail({ how: 'unreachable' });
  expect(await org.invoices()).toHaveLength(4);
});

test('an upgrade of 21 cents charges nothing, says so, and joins the next invoice', async () => {
  const { app, stripe } = await ownApp();
  const org = await subscriber(app, 'pro');
  // The last of April's 720 hours: 28 cents of Scale, less 7 of Pro.
  await app.setClock('2026-04-30T23:00:00Z');
  expect(await org.preview('scale')).toMatchObject({ amount_due_cents: 0, carried_cents: 21 });
  expect((await org.subscribe('scale', { expected_amount_cents: 0 })).body).toMatchObject({
    plan: 'scale',
    amount_charged_cents: 0,
    carried_cents: 21,
  });
  expect((await org.invoices()).at(-1)).toMatchObject({
    amount_usd_cents: 21,
    amount_due_cents: 0,
    carried_cents: 21,
  });
  await stripe.advanceTo('2026-05-01T02:00:00Z');
  expect(await org.charges()).toEqual([4900, 19_921]);
});

test('an invoice’s title says whether the plan, the cycle or the seats changed', async () => {
  const { app } = await ownApp({ env: { HEADROOM_CATALOG: 'teams' } });
  const org = await subscriber(app, 'starter', { seats: 3 });
  await org.setCard('declined');
  await org.subscribe('team');
  await org.setCard('ok');
  await org.subscribe('team');
  await org.subscribe('team', { seats: 4 });
  await org.subscribe('team', { billing_cycle: 'annual' });
  expect((await org.invoices()).map(({ description }) => description)).toEqual([
    'Starter plan, April 2026',
    'Change to Team, April 2026',
    'Change to Team, April 2026',
    'More seats on Team, April 2026',
    'Annual billing for Team, April 2026',
  ]);
});
