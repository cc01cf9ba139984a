import { expect, test } from 'vitest';
import { readUnbilled } from '@/lib/services/billing/statements/read-unbilled';
import { API, ownApp, subscriber } from '@/tests/services/billing/support';
import { ADMIN, auditOf, organizationPath, sentences } from '@/tests/support/admin';
import { outcome } from '@/tests/support/http';

// Pay as you go bills each million of `fcu` at $2, and Pro includes 20 million for $49.
const M = 1_000_000;

async function expectUnbilled(app, org, cents) {
  expect((await app.service.get(organizationPath(org))).body.unbilled_cents).toBe(cents);
  expect((await readUnbilled(app.ctx, org.id)).totalCents).toBe(cents);
}

test('unbilled usage follows interim invoices, statements, carried cents and credit', async () => {
  const { app, stripe } = await ownApp();
  const [big, small] = [await subscriber(app, 'payg'), await subscriber(app, 'payg')];
  await app.service.send('PATCH', organizationPath(big), { invoice_threshold_cents: 10_000 });
  await big.track('fcu', 50 * M, { id: 'first' });
  await stripe.settle();
  await big.track('fcu', 15 * M, { id: 'second' });
  await small.track('fcu', 0.2 * M);
  await expectUnbilled(app, big, 3000);
  const ranking = async () =>
    (await app.service.get(`${ADMIN}/organizations?sort=unbilled`)).body.organizations.map(
      ({ id }) => id,
    );
  const total = async () => (await app.service.get(`${ADMIN}/totals`)).body.unbilled_cents;
  expect([await ranking(), await total()]).toEqual([[big.id, small.id], 3040]);

  await stripe.advanceTo('2026-05-01T12:00:00Z');
  await expectUnbilled(app, big, 3000);
  await stripe.advanceTo('2026-05-02T01:00:00Z');
  await expectUnbilled(app, big, 0);
  await expectUnbilled(app, small, 40);

  await app.service.post(`${API}/events/second/void`, { organization_id: big.id, reason: 'Twice' });
  await expectUnbilled(app, big, -3000);
  expect([await ranking(), await total()]).toEqual([[small.id, big.id], 40]);
  const [entry] = await auditOf(app, 'topic=usage');
  expect(sentences(entry)).toContain('Charges fell by: null → $30.00');
});

test('the allowance used on a renewal that was never paid is unbilled until its invoice', async () => {
  const { app, stripe } = await ownApp({ now: '2026-03-10T00:00:00Z' });
  const org = await subscriber(app, 'pro');
  await org.setCard('declined');
  await stripe.advanceTo('2026-04-10T03:00:00Z');
  await org.track('fcu', 20 * M);
  await org.cancel();
  await stripe.settle();
  await expectUnbilled(app, org, 4000);
  await org.setCard('ok');
  await stripe.advanceTo('2026-09-01T00:00:00Z');
  await expectUnbilled(app, org, 0);
});

test('waived work shows on its event, its organization and the totals', async () => {
  const { app } = await ownApp();
  const [org, other] = [await subscriber(app, 'payg'), await app.createOrganization()];
  await org.billing.post(`${API}/budget`, { monthly_cap_usd: 1, hard_cap: true });
  await org.track('fcu', 1.5 * M, { id: 'a', organization_id: org.id, enforce: false });
  await other.track('fcu', 1, { id: 'a' });
  await other.track('fcu', 2, { id: 'b' });
  const find = async (query) => (await app.service.get(`${ADMIN}/events?${query}`)).body.events;

  expect(await find('id=a')).toHaveLength(2);
  expect(await find(`id=a&organization_id=${org.id}`)).toMatchObject([
    { charge: '1', waived: '2', period: '2026-04', void: null },
  ]);
  expect(await find(`organization_id=${other.id}`)).toMatchObject([{ id: 'b' }, { id: 'a' }]);
  expect(await find('id=A')).toEqual([]);
  expect(outcome(await app.service.get(`${ADMIN}/events`))).toBe('400 VALIDATION_FAILED');
  for (const path of [organizationPath(org), `${ADMIN}/totals`]) {
    expect((await app.service.get(path)).body).toMatchObject({
      waived_cents: 200,
      unbilled_cents: 100,
    });
  }
});
