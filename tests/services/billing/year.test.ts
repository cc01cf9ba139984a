import { expect, test } from 'vitest';
import { API, ownApp, subscriber } from './support';

test("a year of one customer's life, with every invoice line checked", async () => {
  const { app, stripe } = await ownApp({ now: '2026-01-18T00:00:00Z' });
  const on = (day) => stripe.advanceTo(`${day}T00:00:00Z`);

  const org = await subscriber(app, 'starter');
  await org.track('fcu', 1_100_000);
  await on('2026-02-15');
  await org.track('fcu', 1_500_000);
  await org.subscribe('pro');
  await org.track('fcu', 10_000_000);
  await on('2026-03-20');
  await org.track('fcu', 25_000_000);
  await org.track('llm_tokens', 2_623_456);
  await on('2026-04-16');
  await org.subscribe('scale');
  await on('2026-05-10');
  await org.subscribe('pro');
  await on('2026-06-20');
  await org.setCard('declined');
  await on('2026-07-05');
  expect((await org.subscription()).status).toBe('past_due');
  await org.setCard('ok');
  await on('2026-08-10');
  await org.cancel();
  await org.resume();
  await on('2026-09-10');
  await org.track('fcu', 21_000_000);
  await org.cancel();
  await on('2026-10-20');
  expect((await org.subscription()).plan).toBe('free');
  await on('2026-11-01');
  await org.subscribe('starter');
  await on('2026-11-16');
  await org.subscribe('pro', { billing_cycle: 'annual' });
  await on('2026-12-05');
  await org.track('fcu', 20_750_000);
  await on('2027-01-18');

  const invoices = await org.invoices();
  expect(
    invoices.map(({ issued_at, kind, lines }) => [
      issued_at.slice(0, 10),
      kind,
      ...lines.map((line) => line.amount_cents),
    ]),
  ).toEqual([
    ['2026-01-18', 'subscription', 0],
    ['2026-02-01', 'subscription', 900],
    // 14 of February's 28 days are left.
    ['2026-02-15', 'plan_change', -450, 2450],
    ['2026-03-01', 'subscription', 4900],
    // 500K past Starter's 1M, and 500K past the 10.5M that half a month of Pro brings.
    // January's 100K was too little to charge.
    ['2026-03-02', 'usage', 200, 20],
    ['2026-04-01', 'subscription', 4900],
    // 5M FCU at $2, and 123,456 tokens at $10 a million, rounded down.
    ['2026-04-02', 'usage', 1000, 123],
    ['2026-04-16', 'plan_change', -2450, 9950],
    ['2026-05-01', 'subscription', 19_900],
    ['2026-06-01', 'subscription', 4900],
    ['2026-07-01', 'subscription', 4900],
    ['2026-08-01', 'subscription', 4900],
    ['2026-09-01', 'subscription', 4900],
    ['2026-10-02', 'usage', 200],
    // No second trial.
    ['2026-11-01', 'subscription', 900],
    ['2026-11-16', 'plan_change', -450, 48_804],
    ['2027-01-02', 'usage', 150],
  ]);
  expect(invoices.filter(({ status }) => status !== 'paid')).toEqual([]);
  expect(invoices[10].paid_at).toBe('2026-07-05T00:00:00Z');
  expect(await org.charges()).toEqual(invoices.slice(1).map((invoice) => invoice.amount_usd_cents));

  const paged = [];
  for (let query = ''; query !== undefined;) {
    const { body } = await org.billing.get(`${API}/invoices?limit=5${query}`);
    expect(body.total).toBe(17);
    paged.push(...body.invoices);
    query = body.has_more ? `&starting_after=${body.next_cursor}` : undefined;
  }
  expect(paged.reverse()).toEqual(invoices);
});
