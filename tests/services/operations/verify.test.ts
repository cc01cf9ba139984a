import { expect, test } from 'vitest';
import { ensureCustomer } from '@/lib/services/billing/checkout/ensure-customer';
import { verify } from '@/lib/services/operations/verify/verify';
import { subscriber } from '@/tests/services/billing/support';
import { appForTest } from '@/tests/support/app';
import { sql } from '@/tests/support/postgres';
import { stripeOf } from '@/tests/support/stripe';

async function findings(app, options?) {
  const all = { repaired: [], differences: [] };
  for await (const { repaired, differences } of verify(app.ctx, options)) {
    all.repaired.push(...repaired);
    all.differences.push(...differences);
  }
  return all;
}

/** Pro, with $0.30 over in March, which is carried, and $10.00 over in April, which is billed. */
async function twoClosedMonths() {
  const app = await appForTest({ now: '2026-03-31T23:30:00Z' });
  const { body } = await app.service.post('/api/sandbox/organizations', {
    name: 'Synthetic',
    plan: 'pro',
  });
  const track = (meter, quantity, fields?) =>
    app.service.post('/api/v1/billing/events', {
      id: crypto.randomUUID(),
      organization_id: body.organization_id,
      ...{ meter, quantity, ...fields },
    });
  await track('fcu', 20_150_000);
  await track('messages', 3);
  await track('projects', 4);
  await app.moveClock('2026-04-10T00:00:00Z');
  await track('fcu', 25_000, { operation: 'infer_70b' });
  await track('api_requests', 2, { operation: '/a b', success: false, duration_ms: 40 });
  await track('projects', -1);
  await stripeOf(app).advanceTo('2026-05-03T00:00:00Z');
  return { app, change: (statement) => sql(app.ctx.databaseUrl, statement) };
}

test('finds nothing in sound books, finds damaged rollups, and rebuilds them', async () => {
  const { app, change } = await twoClosedMonths();
  expect(await findings(app)).toEqual({ repaired: [], differences: [] });
  const dump = () =>
    Promise.all(
      ['counters', 'days', 'hours'].map((name) =>
        change(`SELECT * FROM usage_${name} t ORDER BY t`),
      ),
    );
  const sound = await dump();

  await change(`
    UPDATE usage_counters SET units = 9 WHERE bucket = 'level';
    DELETE FROM usage_days WHERE meter_key = 'messages';
    INSERT INTO usage_hours SELECT id, 'fcu', '2026-01-01Z', 1 FROM organizations`);
  expect((await findings(app)).differences).toEqual([
    expect.stringContaining(
      'usage_counters level projects: holds 9, 0, 0, 0; the ledger gives 3, 0, 0, 0',
    ),
    expect.stringContaining('usage_days messages 2026-03-31 2026-03: holds no row'),
    expect.stringContaining('holds 1; the ledger gives no row'),
  ]);

  const rebuilt = await findings(app, { rebuild: true });
  expect([rebuilt.repaired.length, rebuilt.differences]).toEqual([3, []]);
  expect(await dump()).toEqual(sound);
});

test('finds statements that differ from the ledger or from Stripe', async () => {
  const { app, change } = await twoClosedMonths();
  await change("UPDATE statements SET carried_in_cents = 0 WHERE month = '2026-04'");
  expect((await findings(app)).differences).toEqual([
    'statement 2026-04 carry-over: is $0.00, not $0.30',
    'Stripe invoice for 2026-04: is $10.30, not $10.00',
  ]);

  await change("UPDATE statements SET lines = '[]' WHERE month = '2026-03'");
  await change("DELETE FROM statements WHERE month = '2026-04'");
  expect((await findings(app)).differences).toEqual([
    'statement 2026-03 usage: is $0.30, not $0.00',
    'statement 2026-03 fcu: is $0.00, not $0.30',
    expect.stringContaining('statement 2026-04: is due, but has not been made'),
    'Stripe invoice for 2026-04: is $10.30, not none',
  ]);
});

test("a replaced customer's invoice, and one that was forgiven, are no differences", async () => {
  const app = await appForTest({ now: '2026-04-10T00:00:00Z' });
  const { sdk, advanceTo, settle } = stripeOf(app);
  const [replaced, forgiven] = [await subscriber(app, 'pro'), await subscriber(app, 'pro')];
  for (const org of [replaced, forgiven]) await org.track('fcu', 25_000_000);
  await forgiven.setCard('declined');
  await advanceTo('2026-05-02T00:00:00Z');
  await sdk.v1.invoices.voidInvoice((await forgiven.stripeInvoices()).at(-1).id);
  const { stripeCustomerId } = await replaced.view();
  await sdk.v1.customers.del(stripeCustomerId);
  await settle();
  expect(await ensureCustomer(app.ctx, replaced.id)).not.toBe(stripeCustomerId);
  expect((await findings(app)).differences).toEqual([]);

  await app.ctx.db.statement.updateMany({ data: { carriedInCents: 1 } });
  const atStripe = (await findings(app)).differences.filter((text) => text.startsWith('Stripe'));
  expect(atStripe).toEqual(Array(2).fill('Stripe invoice for 2026-04: is $10.00, not $10.01'));
});
