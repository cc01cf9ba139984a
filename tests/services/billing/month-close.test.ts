import { expect, test } from 'vitest';
import { getNextBill } from '@/lib/services/billing/invoices/get-next-bill';
import { closeOrganizationPeriods } from '@/lib/services/billing/statements/close-periods';
import { getWorkHealth } from '@/lib/services/operations/health/get-work-health';
import { appForTest } from '@/tests/support/app';
import { outcome } from '@/tests/support/http';
import { API, ownApp, subscriber } from './support';

const CLOSE_OF_APRIL = '2026-05-02T00:00:00Z';

/** Drafts too, since one left behind could still be charged. */
async function usageInvoices(org) {
  const invoices = (await org.stripeInvoices()).filter(
    ({ billing_reason }) => billing_reason === 'manual',
  );
  return invoices.map(({ status, total }) => `${status} ${total}`);
}

/** $10.00 past Pro's allowance, with no renewal to get in the way. */
async function tenDollarsOver(app) {
  const org = await subscriber(app, 'pro', { billing_cycle: 'annual' });
  await org.track('fcu', 25_000_000);
  return org;
}

const finalize = (client, month, org?) =>
  client.post(`${API}/statements/${month}/finalize${org ? `?organization_id=${org.id}` : ''}`);

test('Pro with 25M FCU gets one usage invoice of $10.00: monthly, annual, and after cancelling', async () => {
  const { app, stripe } = await ownApp();
  const orgs = [];
  for (const billing_cycle of ['monthly', 'annual', 'monthly']) {
    orgs.push(await subscriber(app, 'pro', { billing_cycle }));
    await orgs.at(-1).track('fcu', 25_000_000);
  }
  const [monthly, , cancelled] = orgs;
  await cancelled.cancel();
  expect((await getNextBill(app.ctx, monthly.id)).totalCents).toBe(4900 + 1000);
  expect(await getNextBill(app.ctx, cancelled.id)).toMatchObject({
    renewal: null,
    totalCents: 1000,
  });

  await stripe.advanceTo('2026-05-01T23:59:59Z');
  expect(await usageInvoices(monthly)).toEqual([]);
  expect((await getNextBill(app.ctx, monthly.id)).earlierUsageCents).toBe(1000);
  await stripe.advanceTo(CLOSE_OF_APRIL);
  await stripe.advanceTo('2026-05-10T00:00:00Z');
  for (const org of orgs) {
    await closeOrganizationPeriods(app.ctx, org.id);
    expect(await usageInvoices(org)).toEqual(['paid 1000']);
    const invoice = (await org.invoices()).at(-1);
    expect(invoice).toMatchObject({
      kind: 'usage',
      period: '2026-04',
      lines: [{ meter: 'fcu', amount_cents: 1000 }],
    });
    expect(await org.statements()).toMatchObject([
      {
        month: '2026-04',
        status: 'invoiced',
        invoice_id: invoice.invoice_id,
        lines: [{ meter: 'fcu', units: 25_000_000, billed_units: 5_000_000 }],
      },
    ]);
  }
  expect((await cancelled.subscription()).plan).toBe('free');
});

test('annual plan, monthly quota: February starts from 0 of 20M with no webhook', async () => {
  const { app } = await ownApp({ now: '2026-01-01T00:00:00Z' });
  const org = await subscriber(app, 'pro', { billing_cycle: 'annual' });
  await org.track('fcu', 20_000_000);
  expect(await org.meter('fcu')).toMatchObject({ limit: 20_000_000, remaining: 0 });
  await app.setClock('2026-02-01T00:00:00Z');
  expect(await org.meter('fcu')).toMatchObject({ used: 0, limit: 20_000_000 });
});

test('late usage: it counts until the operator finalizes the month, and then leaves the invoice unchanged', async () => {
  const { app } = await ownApp({ now: '2026-03-01T00:00:00Z' });
  const org = await tenDollarsOver(app);
  expect(outcome(await finalize(org.account_admin, '2026-03'))).toBe('409 PERIOD_OPEN');
  await app.setClock('2026-04-01T06:00:00Z');
  const late = () => org.track('fcu', 1_000_000, { timestamp: '2026-03-31T23:00:00Z' });
  expect(outcome(await late())).toBe('200');

  expect(outcome(await finalize(org.billing, '2026-03'))).toBe('403 FORBIDDEN');
  const { body } = await finalize(app.service, '2026-03', org);
  expect(body).toMatchObject({ status: 'invoiced', total_cents: 1200 });
  expect(outcome(await late())).toBe('409 PERIOD_FINALIZED');
  expect((await finalize(org.account_admin, '2026-03')).body).toEqual(body);
  expect(await usageInvoices(org)).toEqual(['paid 1200']);
});

test('beside late events, the invoice holds exactly those that were accepted', async () => {
  const { app } = await ownApp();
  const org = await tenDollarsOver(app);
  await app.setClock('2026-05-01T06:00:00Z');
  let accepted = 0;
  let finalizing;
  const sendUntilRefused = async () => {
    for (;;) {
      // Ten cents each.
      const answer = await org.track('fcu', 50_000, { timestamp: '2026-04-30T12:00:00Z' });
      if (answer.status !== 200) return outcome(answer);
      if (++accepted === 10) finalizing = finalize(app.service, '2026-04', org);
    }
  };
  const refusals = await Promise.all(Array.from({ length: 6 }, sendUntilRefused));
  await finalizing;
  expect(refusals).toEqual(Array(6).fill('409 PERIOD_FINALIZED'));
  expect(await usageInvoices(org)).toEqual([`paid ${1000 + 10 * accepted}`]);
});

test('under $0.50 is carried until it can be charged, also when the job was down for months', async () => {
  const { app } = await ownApp();
  const org = await subscriber(app, 'payg');
  // 20.9998 cents and 9.999 cents: each line is rounded down by itself.
  await org.track('fcu', 104_999);
  await org.track('llm_tokens', 9999);
  await app.setClock('2026-05-10T00:00:00Z');
  await org.track('fcu', 100_000);
  await app.setClock('2026-07-10T00:00:00Z');
  await org.track('fcu', 5000);
  await app.setClock('2026-08-10T00:00:00Z');
  await org.track('fcu', 1_000_000);

  await app.moveClock('2026-10-05T00:00:00Z');
  expect(await org.statements()).toMatchObject([
    { month: '2026-04', status: 'carried', total_cents: 29, carried_to: '2026-05' },
    { month: '2026-05', status: 'carried', total_cents: 49, carried_to: '2026-07' },
    { month: '2026-07', status: 'invoiced', usage_cents: 1, carried_in_cents: 49 },
    { month: '2026-08', status: 'invoiced', usage_cents: 200, carried_in_cents: 0 },
  ]);
  expect(await usageInvoices(org)).toEqual(['paid 50', 'paid 200']);
});

test('lost reply from stripe: two days later there is one invoice, and others were billed', async () => {
  const { app, stripe } = await ownApp();
  const [unlucky, other] = [await tenDollarsOver(app), await tenDollarsOver(app)];
  const { stripeCustomerId } = await unlucky.view();
  stripe.fail({
    how: 'lost_reply',
    match: ({ method, path, params }) =>
      `${method} ${path}` === 'POST /v1/invoices' && params.customer === stripeCustomerId,
  });
  // The job is also retried in real time, and must get no further before the two days are up.
  stripe.fail({
    how: 'unreachable',
    match: ({ path, params }) =>
      path === '/v1/invoiceitems' && params.customer === stripeCustomerId,
  });
  await app.moveClock(CLOSE_OF_APRIL);
  expect([await usageInvoices(unlucky), await usageInvoices(other)]).toEqual([
    ['draft 0'],
    ['paid 1000'],
  ]);

  await app.setClock('2026-05-04T00:00:00Z');
  stripe.heal();
  await app.moveClock('2026-05-04T00:00:00Z');
  expect(await usageInvoices(unlucky)).toEqual(['paid 1000']);
});

test('stopped before or after any request, it finishes days later with one charge', async () => {
  const { app, stripe } = await ownApp();
  const steps = [/^POST .v1.invoiceitems$/, /finalize$/, /pay$/];
  const cases = steps.flatMap((match) =>
    ['unreachable', 'lost_reply'].map((how) => ({ match, how })),
  );
  const orgs = [];
  for (let count = 0; count < cases.length; count++) {
    orgs.push(await tenDollarsOver(app));
    await orgs.at(-1).track('llm_tokens', 3_000_000);
  }
  await app.setClock(CLOSE_OF_APRIL);
  await stripe.holdWebhooks();
  for (const [index, org] of orgs.entries()) {
    stripe.fail(cases[index]);
    await expect(closeOrganizationPeriods(app.ctx, org.id)).rejects.toMatchObject({
      code: 'STRIPE_UNAVAILABLE',
    });
    stripe.heal();
  }

  await app.moveClock('2026-05-05T00:00:00Z');
  for (const org of orgs) {
    expect(await usageInvoices(org)).toEqual(['paid 1500']);
    expect(await org.statements()).toMatchObject([{ status: 'invoiced' }]);
  }
});

test('raced by two instances, after a third died holding the lease, each month is billed once', async () => {
  const { app } = await ownApp();
  const other = await appForTest({ env: { DATABASE_URL: app.ctx.databaseUrl }, worker: false });
  const orgs = [await tenDollarsOver(app), await tenDollarsOver(app), await tenDollarsOver(app)];
  await app.setClock(CLOSE_OF_APRIL);
  await other.ctx.clock.refresh();
  await app.ctx.db.$executeRaw`
    UPDATE billing_accounts SET lease_token = 'dead', lease_expires_at = now() + interval '0.2 s'`;
  await Promise.all(
    orgs.flatMap(({ id }) =>
      [app, other, app, other].map(({ ctx }) => closeOrganizationPeriods(ctx, id)),
    ),
  );
  for (const org of orgs) expect(await usageInvoices(org)).toEqual(['paid 1000']);
});

test('a billed organization costs eight requests, webhooks included, and the others none', async () => {
  const { app, stripe } = await ownApp();
  await tenDollarsOver(app);
  await (await app.createOrganization()).track('fcu', 5000);
  await app.moveClock('2026-05-01T23:00:00Z');
  await stripe.takeCalls();
  await stripe.advanceTo(CLOSE_OF_APRIL);
  // Three reads; the draft, its line, finalizing and paying; and the invoice read back.
  expect(await stripe.takeCalls()).toHaveLength(8);
});

test('a statement that Stripe refuses holds up no later one, and the operator is told of it', async () => {
  const { app, stripe } = await ownApp({ env: { LOG_LEVEL: 'silent' } });
  const org = await subscriber(app, 'payg');
  // $1,000,000.00 at $2 per 1M: one cent more than Stripe takes.
  await org.track('fcu', 500_000_000_000);
  await app.setClock('2026-05-10T00:00:00Z');
  await org.track('fcu', 1_000_000);
  await app.setClock('2026-06-01T06:00:00Z');
  await org.track('fcu', 1_500_000);

  expect((await finalize(org.account_admin, '2026-05')).body.status).toBe('invoiced');
  expect(outcome(await finalize(org.account_admin, '2026-04'))).toBe('502 STRIPE_UNAVAILABLE');
  await app.moveClock('2026-07-02T00:00:00Z');
  expect(await usageInvoices(org)).toEqual(['draft 0', 'paid 200', 'paid 300']);
  const statuses = async () => (await org.statements()).map(({ status }) => status);
  expect(await statuses()).toEqual(['pending', 'invoiced', 'invoiced']);
  expect((await getWorkHealth(app.ctx)).jobs).toMatchObject([
    { organizationId: org.id, error: expect.stringContaining('April 2026, for $1,000,000.00') },
  ]);

  const { data } = await stripe.sdk.v1.invoices.list({ status: 'draft' });
  await stripe.sdk.v1.invoices.finalizeInvoice(data[0].id);
  await closeOrganizationPeriods(app.ctx, org.id);
  expect(await statuses()).toEqual(['invoiced', 'invoiced', 'invoiced']);
});
