// What Headroom relies on Stripe to do, through the gateway's own calls and nothing of the simulator's.
import { randomUUID } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { calendarPeriod } from '@/lib/domain/periods/period';
import * as invoices from '@/lib/infra/stripe/change-invoice';
import * as changes from '@/lib/infra/stripe/change-subscription';
import * as checkout from '@/lib/infra/stripe/checkout';
import { createCustomer, readCustomer } from '@/lib/infra/stripe/customers';
import { isCardError, isRefusal } from '@/lib/infra/stripe/errors';
import { createPortalSession } from '@/lib/infra/stripe/portal';
import { createPriceReader, ensurePrice } from '@/lib/infra/stripe/prices';
import { readInvoices } from '@/lib/infra/stripe/read-invoices';
import { readSubscriptions } from '@/lib/infra/stripe/read-subscriptions';
import { TARGET_NAME, TIMEOUT_MS, useTarget } from './target';

const target = useTarget();

/** April has 30 days, so the 16th is half-way. */
const START = '2026-04-01T00:00:00Z';
const HALF_WAY = '2026-04-16T00:00:00Z';
const RENEWED = '2026-05-01T02:00:00Z';
const PRO = { planKey: 'contract_pro', interval: 'month', unitPriceCents: 4900 };
const PRO_ANNUAL = { planKey: 'contract_pro', interval: 'year', unitPriceCents: 48_804 };
const SCALE = { planKey: 'contract_scale', interval: 'month', unitPriceCents: 19_900 };
const DECLINED = 'pm_card_chargeCustomerFail';

const priceId = (spec) =>
  ensurePrice(target.stripe, { key: spec.planKey, name: spec.planKey, description: '' }, spec);

async function customer() {
  const { stripe } = target;
  const { id, advanceTo } = await target.newCustomer(START);
  const readPrice = createPriceReader(stripe);
  const subscription = async () => (await readSubscriptions(stripe, readPrice, id))[0];
  const attach = async (card) => (await stripe.v1.paymentMethods.attach(card, { customer: id })).id;
  const terms = async (spec, fields?) => ({
    ...{ organizationId: 'org_contract', customerId: id, seats: 1, trialDays: 0 },
    priceId: await priceId(spec),
    ...fields,
  });
  const allInvoices = () => readInvoices(stripe, readPrice, id);
  return {
    ...{ id, stripe, advanceTo, subscription, attach, terms, allInvoices },
    lastInvoice: async () => (await allInvoices()).at(-1),
    subscribe: async (spec, { card = 'pm_card_visa', ...fields } = {}) =>
      changes.createSubscription(
        stripe,
        await terms(spec, fields),
        await attach(card),
        randomUUID(),
      ),
    useCard: async (card) =>
      changes.setSubscriptionCard(stripe, (await subscription()).id, await attach(card)),
    schedule: async (spec) =>
      changes.scheduleChange(stripe, await subscription(), {
        ...spec,
        seats: 1,
        priceId: await priceId(spec),
      }),
    /** Previews and confirms, half-way through April. */
    async upgrade(spec, period = 'keep', seats = 1, creditCents = 0) {
      const current = await subscription();
      const upgrade = {
        priceId: await priceId(spec),
        seats,
        period,
        creditCents,
        prorationDate: new Date(HALF_WAY),
      };
      const preview = await changes.previewUpgrade(stripe, current, upgrade);
      const { applied } = await changes.applyUpgrade(stripe, current, upgrade, randomUUID());
      return { applied, previewed: preview.owedCents };
    },
  };
}

async function subscriber(spec, fields?) {
  const made = await customer();
  await made.subscribe(spec, fields);
  return made;
}

describe(`the gateway against ${TARGET_NAME}`, { timeout: TIMEOUT_MS }, () => {
  test('a subscription is paid at once, and renews on its anniversary', async () => {
    const one = await subscriber(PRO);
    await one.advanceTo(RENEWED);
    expect(await one.subscription()).toMatchObject({
      ...PRO,
      status: 'active',
      periodEnd: new Date('2026-06-01'),
    });
    expect(await one.allInvoices()).toMatchObject([
      { kind: 'subscription', status: 'paid', totalCents: 4900, month: '2026-04' },
      { kind: 'subscription', status: 'paid', totalCents: 4900, month: '2026-05' },
    ]);
  });

  test('a declined first payment leaves no subscription', async () => {
    const one = await customer();
    await expect(one.subscribe(PRO, { card: DECLINED })).rejects.toSatisfy(isCardError);
    expect(await one.subscription()).toBeUndefined();
  });

  test.each([
    // (19,900 − 4,900) / 2
    ['a higher plan', SCALE, 'keep', 1, 7500, '2026-05-01'],
    // (3 − 1) × 4,900 / 2
    ['more seats', PRO, 'keep', 3, 4900, '2026-05-01'],
    // 48,804 − 4,900 / 2
    ['monthly to annual', PRO_ANNUAL, 'restart', 1, 46_354, '2027-04-16'],
  ])('an upgrade costs what its preview said: %s', async (_, spec, period, seats, cents, end) => {
    const one = await subscriber(PRO);
    await one.advanceTo(HALF_WAY);
    expect(await one.upgrade(spec, period, seats)).toEqual({ applied: true, previewed: cents });
    expect(await one.lastInvoice()).toMatchObject({
      kind: 'plan_change',
      status: 'paid',
      amountDueCents: cents,
    });
    expect(await one.subscription()).toMatchObject({ ...spec, seats, periodEnd: new Date(end) });
  });

  test.each([
    [DECLINED, false],
    ['pm_card_authenticationRequired', true],
  ])('an upgrade on %s waits until its invoice is paid', async (card, needsAuthentication) => {
    const one = await subscriber(PRO);
    await one.advanceTo(HALF_WAY);
    await one.useCard(card);
    expect((await one.upgrade(SCALE)).applied).toBe(false);
    expect(await one.subscription()).toMatchObject({
      ...PRO,
      status: 'active',
      pendingChange: SCALE,
    });
    const invoice = await one.lastInvoice();
    expect(invoice).toMatchObject({ status: 'open', attempted: true, needsAuthentication });

    await invoices.attemptPayment(
      one.stripe,
      invoice.stripeInvoiceId,
      await one.attach('pm_card_visa'),
    );
    await expect.poll(one.subscription).toMatchObject({ ...SCALE, pendingChange: null });
  });

  test('a credit sent with an upgrade comes off its invoice', async () => {
    const one = await subscriber(PRO);
    await one.advanceTo(HALF_WAY);
    await one.upgrade(PRO_ANNUAL, 'restart', 1, 6);
    expect(await one.lastInvoice()).toMatchObject({ status: 'paid', amountDueCents: 46_354 - 6 });
  });

  test('a renewal that is still a draft takes a credit, and can be collected early', async () => {
    const one = await subscriber(PRO);
    await one.advanceTo('2026-05-01T00:10:00Z');
    const { stripeInvoiceId: invoiceId } = await one.lastInvoice();
    const credit = { description: 'Credit', creditCents: 900 };
    await invoices.addCreditLine(
      one.stripe,
      { customerId: one.id, invoiceId },
      credit,
      randomUUID(),
    );
    await invoices.finalizeInvoice(one.stripe, invoiceId);
    await invoices.attemptPayment(one.stripe, invoiceId, (await one.subscription()).card.id);
    expect(await one.lastInvoice()).toMatchObject({
      status: 'paid',
      totalCents: 4000,
      month: '2026-05',
    });
  });

  test('an upgrade during a trial ends it, and charges a whole period', async () => {
    const one = await subscriber(PRO, { trialDays: 20 });
    await one.advanceTo(HALF_WAY);
    expect((await one.subscription()).status).toBe('trialing');
    expect(await one.upgrade(SCALE, 'end_trial')).toEqual({ applied: true, previewed: 19_900 });
    expect(await one.subscription()).toMatchObject({
      status: 'active',
      periodEnd: new Date('2026-05-16'),
    });
  });

  test.each([
    ['a lower plan', SCALE, RENEWED, '2026-06-01'],
    ['annual to monthly', PRO_ANNUAL, '2027-04-01T02:00:00Z', '2027-05-01'],
  ])("a downgrade waits for the period's end: %s", async (_, from, later, end) => {
    const one = await subscriber(from);
    await one.schedule(PRO);
    expect(await one.subscription()).toMatchObject({ ...from, scheduledChange: PRO });
    await one.advanceTo(later);
    expect(await one.subscription()).toMatchObject({
      ...PRO,
      scheduledChange: null,
      periodEnd: new Date(end),
    });
    expect((await one.allInvoices()).map(({ totalCents }) => totalCents)).toEqual([
      from.unitPriceCents,
      4900,
    ]);
  });

  test('cancelling needs the schedule released, and then no renewal follows', async () => {
    const one = await subscriber(SCALE);
    await one.schedule(PRO);
    const current = await one.subscription();
    await expect(changes.cancelOn(one.stripe, current, current.periodEnd)).rejects.toSatisfy(
      isRefusal,
    );
    await changes.releaseSchedule(one.stripe, current);
    await changes.cancelOn(one.stripe, current, current.periodEnd);
    await one.advanceTo(RENEWED);
    expect((await one.subscription()).status).toBe('canceled');
    expect(await one.allInvoices()).toHaveLength(1);
  });

  test.each([{ cancel_at_period_end: true }, { cancel_at: 'min_period_end' }])(
    'a cancellation made with %o can be taken back',
    async (cancellation) => {
      const one = await subscriber(PRO);
      await one.stripe.v1.subscriptions.update((await one.subscription()).id, cancellation);
      const cancelling = await one.subscription();
      expect(cancelling).toMatchObject({ status: 'active', cancelAt: new Date('2026-05-01') });
      await changes.clearCancellation(one.stripe, cancelling);
      expect((await one.subscription()).cancelAt).toBeNull();
    },
  );

  test('ending a subscription half-way leaves half its price as credit', async () => {
    const one = await subscriber(PRO);
    await one.advanceTo(HALF_WAY);
    await changes.cancelNow(one.stripe, (await one.subscription()).id, { credit: true });
    await one.advanceTo('2026-04-16T02:00:00Z');
    expect((await readCustomer(one.stripe, one.id)).balanceCents).toBe(-2450);
  });

  test('a declined renewal is past due until it is paid', async () => {
    const one = await subscriber(PRO);
    await one.useCard(DECLINED);
    await one.advanceTo(RENEWED);
    expect((await one.subscription()).status).toBe('past_due');
    const { stripeInvoiceId } = await one.lastInvoice();
    await invoices.attemptPayment(one.stripe, stripeInvoiceId, await one.attach('pm_card_visa'));
    await expect.poll(one.subscription).toMatchObject({ status: 'active' });
  });

  test('a usage invoice takes each line once, and its decline leaves the subscription alone', async () => {
    const one = await subscriber(PRO);
    const usage = { customerId: one.id, period: calendarPeriod('2026-03'), interim: null };
    const card = await one.attach(DECLINED);
    const id = await invoices.createUsageDraft(one.stripe, usage, card, randomUUID());
    const line = { id: 'fcu', description: 'Compute', amountCents: 1000 };
    await invoices.addUsageLine(one.stripe, usage, id, line);
    await invoices.addUsageLine(one.stripe, usage, id, line);
    expect(await invoices.finalizeInvoice(one.stripe, id)).toBe(true);
    await invoices.attemptPayment(one.stripe, id, card);
    const stored = (await one.allInvoices()).find(({ kind }) => kind === 'usage');
    expect(stored).toMatchObject({
      status: 'open',
      month: '2026-03',
      attempted: true,
      lines: [{ ...line, meterKey: 'fcu', proration: false }],
    });
    expect((await one.subscription()).status).toBe('active');
  });

  test('checkout opens hosted or embedded, and open sessions can be expired', async () => {
    const one = await customer();
    const [terms, back] = [await one.terms(PRO, { trialDays: 14 }), 'https://example.com/back'];
    const open = (place) => checkout.createCheckoutSession(one.stripe, terms, place);
    const hosted = await open({ mode: 'hosted', successUrl: back, cancelUrl: back });
    const embedded = await open({ mode: 'embedded', returnUrl: back });
    expect(hosted).toMatchObject({ url: expect.stringContaining(hosted.id), clientSecret: null });
    expect(embedded).toMatchObject({
      url: null,
      clientSecret: expect.stringContaining(embedded.id),
    });
    await checkout.expireOpenSessions(one.stripe, one.id);
    for (const { id } of [hosted, embedded]) {
      expect(await checkout.readCheckoutSession(one.stripe, id)).toEqual({
        customerId: one.id,
        status: 'expired',
      });
    }
  });

  test('a customer is made once for a key, has a portal, and reads as gone once deleted', async () => {
    const { stripe } = target;
    const key = randomUUID();
    const id = await createCustomer(stripe, 'org_contract', key);
    expect(await createCustomer(stripe, 'org_contract', key)).toBe(id);
    expect(await createPortalSession(stripe, id, 'https://example.com/back')).toMatch(/^http/);
    await stripe.v1.customers.del(id);
    expect(await readCustomer(stripe, id)).toBeUndefined();
  });
});
