import { describe, expect, test } from 'vitest';
import { cardInUse } from '@/lib/domain/billing/snapshot';
import { subscriptionInForce } from '@/lib/domain/billing/subscription';
import { planSync, SUSPENSION_LINE, SYNC_STAGES } from '@/lib/domain/billing/sync-plan';

const [JUNE, JULY] = [new Date('2026-06-01'), new Date('2026-07-01')];
const NOW = new Date('2026-06-13');
const PRO = { planKey: 'pro', interval: 'month', seats: 1, unitPriceCents: 4900, priceId: 'pro' };
const STARTER = { ...PRO, planKey: 'starter', unitPriceCents: 900, priceId: 'starter' };

const invoice = (stripeInvoiceId, fields?) => ({
  stripeInvoiceId,
  stripeSubscriptionId: 'sub',
  kind: 'subscription',
  status: 'open',
  periodEnd: JULY,
  totalCents: 4900,
  lines: [],
  ...fields,
});
const usage = (id, fields?) =>
  invoice(id, { kind: 'usage', stripeSubscriptionId: null, ...fields });

/** Every stage's steps for one Pro subscription, as we stored it (`was`) and as it `is` at Stripe. */
function plan({
  was = {},
  is = {},
  stored = {},
  invoices = [],
  defaultCard = null,
  rescuingCardId = null,
}) {
  const usual = {
    ...PRO,
    status: 'active',
    cancelAt: null,
    scheduledChange: null,
    pendingChange: null,
  };
  const subscriptions = [
    {
      ...usual,
      id: 'sub',
      periodStart: JUNE,
      periodEnd: JULY,
      card: { id: 'old' },
      keepsPayingCard: true,
      ...is,
    },
  ];
  const remote = {
    customer: { id: 'cus', defaultCard },
    subscriptions,
    live: subscriptionInForce(subscriptions),
  };
  const copy = {
    managed: false,
    cardId: 'old',
    defaultCardId: null,
    setAside: null,
    subscriptions: [{ ...usual, stripeSubscriptionId: 'sub', ...was }],
    ...stored,
  };
  const snapshot = { ...remote, invoices, rescuingCardId, card: cardInUse(remote) };
  return SYNC_STAGES.flatMap((stage) => planSync(stage, copy, snapshot, NOW)).map(
    ({ subscription, renewal, ...step }) => step,
  );
}

test('nothing is done, and no card is charged, while Stripe agrees with our copy', () => {
  expect(plan({ invoices: [invoice('june', { status: 'paid' })] })).toEqual([]);
  expect(plan({ invoices: [invoice('june', { status: 'draft' })] })).toEqual([]);
  const overdue = { status: 'past_due' };
  expect(plan({ was: overdue, is: overdue, invoices: [invoice('june')] })).toEqual([]);
});

test('a new card replaces the old one and pays debts, but not an upgrade that only waits', () => {
  const invoices = [
    invoice('june'),
    usage('may', { status: 'uncollectible' }),
    invoice('upgrade', { kind: 'plan_change' }),
    invoice('ended', { stripeSubscriptionId: 'earlier' }),
  ];
  expect(plan({ invoices, defaultCard: { id: 'new' } })).toEqual([
    { type: 'set_card', cardId: 'new' },
    { type: 'pay_invoice', invoiceId: 'june', cardId: 'new' },
    { type: 'pay_invoice', invoiceId: 'may', cardId: 'new' },
  ]);
  expect(plan({ invoices, defaultCard: { id: 'new' }, stored: { defaultCardId: 'new' } })).toEqual(
    [],
  );
});

test('a card that rescued a usage invoice replaces the others', () => {
  expect(plan({ rescuingCardId: 'new' })).toEqual([
    { type: 'set_card', cardId: 'new' },
    { type: 'set_default_card', customerId: 'cus', cardId: 'new' },
  ]);
});

test('a usage invoice gets one attempt for the retries due since the last sync, unless Stripe has one planned', () => {
  const attempts = (syncedAt, fields?) =>
    plan({
      stored: { syncedAt: new Date(syncedAt) },
      invoices: [usage('may', { issuedAt: JUNE, ...fields })],
    }).length;
  // The retries are on June 4, 8 and 14, and today is the 13th.
  expect(['2026-06-02', '2026-06-07', '2026-06-08'].map((day) => attempts(day))).toEqual([1, 1, 0]);
  for (const fields of [
    { nextAttemptAt: JULY },
    { needsAuthentication: true },
    { status: 'uncollectible' },
    { kind: 'other' },
  ]) {
    expect(attempts('2026-06-02', fields)).toBe(0);
  }
});

test('a managed plan ends the subscription, with credit only for a period that was paid', () => {
  const stored = { managed: true };
  expect(plan({ stored, is: { scheduleId: 'schedule' } })).toEqual([
    { type: 'release_schedule' },
    { type: 'cancel_now', creditUnusedTime: true },
  ]);
  expect(plan({ stored, invoices: [invoice('june')] })).toEqual([
    { type: 'cancel_now', creditUnusedTime: false },
    { type: 'void_invoice', invoiceId: 'june' },
  ]);
});

test('cancelling while overdue ends at once and voids the renewal, unless Stripe ended it', () => {
  const overdue = { was: { status: 'past_due' }, invoices: [invoice('june'), usage('may')] };
  const voided = { type: 'void_invoice', invoiceId: 'june' };
  expect(plan({ ...overdue, is: { status: 'past_due', cancelAt: JULY } })).toEqual([
    { type: 'cancel_now', creditUnusedTime: false },
    voided,
  ]);
  expect(plan({ ...overdue, is: { status: 'canceled' } })).toEqual([voided]);
  expect(plan({ ...overdue, is: { status: 'canceled', endedByStripe: true } })).toEqual([]);
});

test('an upgrade that is paid late clears the cancellation', () => {
  const was = { ...STARTER, pendingChange: PRO, cancelAt: JULY };
  expect(plan({ was, is: { cancelAt: JULY } })).toEqual([{ type: 'clear_cancellation' }]);
  expect(plan({ was, is: was })).toEqual([]);
});

describe('what a change set aside', () => {
  const note = { ...PRO, id: 'sub', scheduledChange: null, cancelAtMs: null };
  const cancellation = { setAside: { ...note, cancelAtMs: JULY.getTime() } };
  const downgrade = { setAside: { ...note, scheduledChange: STARTER } };

  test('is put back when the change did not happen', () => {
    expect(plan({ stored: cancellation })).toEqual([{ type: 'cancel_on', at: JULY }]);
    expect(plan({ stored: downgrade })).toEqual([{ type: 'schedule_change', to: STARTER }]);
  });

  test('is put back when it only added seats', () => {
    expect(plan({ stored: downgrade, is: { seats: 2 } })).toEqual([
      { type: 'schedule_change', to: STARTER },
    ]);
  });

  test('stays away after any other change', () => {
    expect(plan({ stored: cancellation, is: { planKey: 'scale', priceId: 'scale' } })).toEqual([]);
    expect(plan({ stored: cancellation, is: { scheduledChange: STARTER } })).toEqual([]);
    expect(plan({ stored: downgrade, is: { cancelAt: JULY } })).toEqual([]);
  });
});

describe('a period that began in suspension', () => {
  const was = { status: 'unpaid' };
  const draft = invoice('june', { status: 'draft' });

  test('is charged less its 12 suspended days of 30, which are $19.60 of $49', () => {
    const steps = [{ type: 'collect_renewal', cardId: 'old', creditCents: 1960 }];
    expect(plan({ was, invoices: [draft] })).toEqual(steps);
    expect(plan({ was, is: was, invoices: [draft] })).toEqual(steps);
  });

  test('is not credited twice', () => {
    const credited = { ...draft, totalCents: 2940, lines: [{ description: SUSPENSION_LINE }] };
    expect(plan({ was, invoices: [credited] })).toMatchObject([{ creditCents: 0 }]);
  });

  test('is not charged while the debt stands', () => {
    const debt = invoice('april', { periodEnd: new Date('2026-05-01') });
    expect(plan({ was, is: was, invoices: [debt, draft] })).toEqual([]);
  });
});
