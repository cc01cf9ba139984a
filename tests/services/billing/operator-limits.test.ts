import { expect, test } from 'vitest';
import { editItem, organizationPath } from '@/tests/support/admin';
import { expectSoundBooks } from '@/tests/support/books';
import { outcome } from '@/tests/support/http';
import { API, ownApp, subscriber } from './support';

const M = 1_000_000;

const usageInvoices = async (org) =>
  (await org.invoices())
    .filter(({ kind }) => kind === 'usage')
    .map(
      ({ interim, amount_usd_cents, status }) =>
        `${interim ? 'interim' : 'statement'} ${amount_usd_cents} ${status}`,
    );

test("the operator's ceiling holds whatever the customer does with their cap, and counts holds", async () => {
  const { app } = await ownApp();
  await editItem(app, 'plans/payg', { spend_limit_cents: 1000 });
  const org = await subscriber(app, 'payg');
  await org.billing.post(`${API}/budget`, { monthly_cap_usd: 4, hard_cap: true });
  expect(outcome(await org.track('fcu', 6 * M))).toBe('402 BUDGET_HARD_CAP_HIT');
  await org.billing.delete(`${API}/budget`);
  await org.ingest.post(`${API}/holds`, { id: 'h', meter: 'fcu', quantity: M });
  expect(outcome(await org.track('fcu', 4 * M))).toBe('200');
  expect(outcome(await org.track('fcu', 1))).toBe('402 SPEND_LIMIT_REACHED');
  expect(outcome(await org.track('messages', 1))).toBe('200');

  await app.service.patch(organizationPath(org), { spend_limit_cents: 1200 });
  expect(outcome(await org.track('fcu', M))).toBe('200');
  expect(outcome(await org.track('fcu', 1))).toBe('402 SPEND_LIMIT_REACHED');
});

test("a trial's ceiling ends with the trial", async () => {
  const { app, stripe } = await ownApp();
  await editItem(app, 'plans/starter', { trial_spend_limit_cents: 0 });
  const org = await subscriber(app, 'starter');
  expect(outcome(await org.track('fcu', M))).toBe('200');
  expect(outcome(await org.track('fcu', 1))).toBe('402 SPEND_LIMIT_REACHED');
  await stripe.advanceTo('2026-04-15T02:00:00Z');
  expect((await org.track('fcu', M)).body.charge).toBe('2');
});

test('spend that reaches the threshold is invoiced at once, and the statement deducts it', async () => {
  const { app, stripe } = await ownApp();
  await editItem(app, 'plans/payg', { invoice_threshold_cents: 1000 });
  const org = await subscriber(app, 'payg');
  const spend = async (dollars) => {
    const answer = await org.track('fcu', (dollars * M) / 2);
    await stripe.settle();
    return outcome(answer);
  };
  await spend(9);
  expect(await usageInvoices(org)).toEqual([]);
  await spend(3);
  await spend(9);
  expect(await usageInvoices(org)).toEqual(['interim 1200 paid']);

  await org.setCard('declined');
  await spend(1);
  expect(await usageInvoices(org)).toEqual(['interim 1200 paid', 'interim 1000 open']);
  expect(await spend(1)).toBe('402 PAYMENT_REQUIRED');
  expect(outcome(await org.track('messages', 1))).toBe('200');
  await org.setCard('ok');
  expect(await spend(5)).toBe('200');

  await stripe.advanceTo('2026-05-02T00:00:00Z');
  expect(await org.statements()).toMatchObject([
    { usage_cents: 2700, interim_cents: 2200, total_cents: 500 },
  ]);
  expect(await usageInvoices(org)).toEqual([
    'interim 1200 paid',
    'interim 1000 paid',
    'statement 500 paid',
  ]);
  await expectSoundBooks(app);
});

test('a lost reply from Stripe makes no second interim invoice', async () => {
  const { app, stripe } = await ownApp();
  await editItem(app, 'plans/payg', { invoice_threshold_cents: 1000 });
  const org = await subscriber(app, 'payg');
  stripe.fail({ how: 'lost_reply', match: ({ path }) => path === '/v1/invoiceitems', times: 10 });
  await org.track('fcu', 5 * M);
  await app.waitUntilIdle();
  stripe.heal();
  await stripe.advanceTo('2026-05-02T00:00:00Z');
  expect(await usageInvoices(org)).toEqual(['interim 1000 paid']);
  expect(await org.statements()).toMatchObject([{ status: 'nothing_due', interim_cents: 1000 }]);
  await expectSoundBooks(app);
});
