// What Stripe leaves undone after something happened there. Each step follows from how the
// snapshot differs from our copy, and runs before the copy is stored, so a crash only repeats it.
import { isUnpaid } from './invoice';
import { onlyAddsSeats } from './plan-change';
import {
  unpaidRenewalOf,
  type RemoteInvoice,
  type RemoteSubscription,
  type Snapshot,
} from './snapshot';
import {
  isLive,
  isOverdue,
  isSamePurchase,
  type Purchase,
  type SubscriptionStatus,
} from './subscription';

/** The only steps of a sync that can charge a card. */
export type ChargingStep =
  | { type: 'pay_invoice'; invoiceId: string; cardId: string }
  | { type: 'collect_renewal'; renewal: RemoteInvoice; cardId: string | null; creditCents: number };

export type SyncStep =
  | ChargingStep
  | { type: 'void_invoice'; invoiceId: string }
  | { type: 'set_card'; subscription: RemoteSubscription; cardId: string }
  | { type: 'release_schedule' | 'clear_cancellation'; subscription: RemoteSubscription }
  | {
      type: 'schedule_change';
      subscription: RemoteSubscription;
      to: Purchase & { priceId: string };
    }
  | { type: 'cancel_on'; subscription: RemoteSubscription; at: Date }
  | { type: 'cancel_now'; subscription: RemoteSubscription; creditUnusedTime: boolean };

/** What was planned for the period's end before a change had to clear it. */
export type SetAside = Pick<RemoteSubscription, 'id' | 'priceId' | 'seats' | 'scheduledChange'> & {
  cancelAtMs: number | null;
};

/** Our records as the last sync left them. */
export interface StoredCopy {
  managed: boolean;
  /** The card in use, and the customer's default. */
  cardId: string | null;
  defaultCardId: string | null;
  subscriptions: (Purchase & {
    stripeSubscriptionId: string;
    status: SubscriptionStatus;
    cancelAt: Date | null;
    pendingChange: Purchase | null;
  })[];
  setAside: SetAside | null;
}

/** In order. Each is planned from what Stripe has after the one before. */
export const SYNC_STAGES = ['follow_up', 'put_back', 'resume'] as const;

export function planSync(
  stage: (typeof SYNC_STAGES)[number],
  stored: StoredCopy,
  snapshot: Snapshot,
  now: Date,
): SyncStep[] {
  switch (stage) {
    case 'follow_up':
      return [
        ...adoptNewCard(stored, snapshot),
        ...snapshot.subscriptions.flatMap((remote) => followUp(stored, snapshot, remote)),
      ];
    case 'put_back':
      return putBack(stored, snapshot);
    case 'resume':
      return chargeResumedPeriod(stored, snapshot, now);
  }
}

/** A new card neither replaces a subscription's own nor pays what is overdue, unless we see to it. */
function adoptNewCard(stored: StoredCopy, snapshot: Snapshot): SyncStep[] {
  const { customer, live, invoices } = snapshot;
  const defaultCard = customer?.defaultCard;
  const chosen = defaultCard?.id === stored.defaultCardId ? undefined : defaultCard;
  const cardId = (chosen ?? snapshot.card)?.id;
  if (!cardId || cardId === stored.cardId) return [];

  const isDebt = ({ kind, stripeSubscriptionId }: RemoteInvoice): boolean =>
    kind === 'usage' ||
    (stripeSubscriptionId === live?.id && (kind === 'subscription' || isOverdue(live)));
  const steps = invoices
    .filter(isUnpaid)
    .filter(isDebt)
    .map(({ stripeInvoiceId }): SyncStep => ({
      type: 'pay_invoice',
      invoiceId: stripeInvoiceId,
      cardId,
    }));
  if (live?.card && live.card.id !== cardId) {
    steps.unshift({ type: 'set_card', subscription: live, cardId });
  }
  return steps;
}

function followUp(
  stored: StoredCopy,
  { invoices }: Snapshot,
  subscription: RemoteSubscription,
): SyncStep[] {
  const before = storedAs(stored, subscription);
  // The period that they pay for will not be served.
  const voidOpenInvoices = unpaidInvoicesOf(invoices, subscription).map(
    ({ stripeInvoiceId }): SyncStep => ({ type: 'void_invoice', invoiceId: stripeInvoiceId }),
  );
  const end = (creditUnusedTime: boolean): SyncStep[] => [
    ...releaseSchedule(subscription),
    { type: 'cancel_now', subscription, creditUnusedTime },
    ...voidOpenInvoices,
  ];

  if (isLive(subscription) && stored.managed) return end(isPaidUp(invoices, subscription));
  if (!before) return [];
  if (subscription.status === 'canceled') {
    return isOverdue(before) && !subscription.endedByStripe ? voidOpenInvoices : [];
  }
  // Stripe's portal can only cancel at the period's end.
  if (isOverdue(subscription) && subscription.cancelAt && !before.cancelAt) return end(false);
  // An upgrade that is paid late does what it would have done at once.
  if (!before.pendingChange || !isSamePurchase(before.pendingChange, subscription)) return [];
  if (onlyAddsSeats(before, subscription)) {
    // The schedule's running phase still has the old number of seats.
    const to = subscription.scheduledChange;
    return to ? [{ type: 'schedule_change', subscription, to }] : releaseSchedule(subscription);
  }
  const steps = releaseSchedule(subscription);
  if (before.cancelAt && subscription.cancelAt)
    steps.push({ type: 'clear_cancellation', subscription });
  return steps;
}

/** Restores what a change cleared, if that change then did not happen or only added seats. */
function putBack({ setAside }: StoredCopy, { subscriptions }: Snapshot): SyncStep[] {
  const subscription = subscriptions.find(
    ({ id, status }) => id === setAside?.id && status !== 'canceled',
  );
  if (!setAside || !subscription || subscription.cancelAt || subscription.scheduledChange)
    return [];
  if (subscription.priceId !== setAside.priceId || subscription.seats < setAside.seats) return [];
  const { cancelAtMs, scheduledChange } = setAside;
  if (cancelAtMs !== null) {
    return [
      ...releaseSchedule(subscription),
      { type: 'cancel_on', subscription, at: new Date(cancelAtMs) },
    ];
  }
  return scheduledChange ? [{ type: 'schedule_change', subscription, to: scheduledChange }] : [];
}

export const SUSPENSION_LINE = 'Credit for the time that service was suspended';

/**
 * Stripe leaves a renewal that falls due during a suspension as a draft, which no one can pay.
 * Once the debt is settled, this charges what is left of that period. Stripe may by then call the
 * subscription `active`, or wait for this very invoice.
 */
function chargeResumedPeriod(
  stored: StoredCopy,
  { live, invoices, card }: Snapshot,
  now: Date,
): SyncStep[] {
  const renewal = live && unpaidRenewalOf(invoices, live);
  if (!live || renewal?.status !== 'draft') return [];
  const resumes =
    live.status === 'unpaid'
      ? unpaidInvoicesOf(invoices, live).length === 0
      : storedAs(stored, live)?.status === 'unpaid';
  if (!resumes) return [];

  const [startMs, endMs] = [live.periodStart.getTime(), live.periodEnd.getTime()];
  const suspendedMs = Math.min(now.getTime(), endMs) - startMs;
  const credited = renewal.lines.some(({ description }) => description === SUSPENSION_LINE);
  const creditCents = credited
    ? 0
    : Math.round((renewal.totalCents * suspendedMs) / (endMs - startMs));
  return [{ type: 'collect_renewal', renewal, cardId: card?.id ?? null, creditCents }];
}

/** Whether the running period has been paid for, so that its unused part can be given back. */
function isPaidUp(invoices: RemoteInvoice[], subscription: RemoteSubscription): boolean {
  return subscription.status === 'active' && !unpaidRenewalOf(invoices, subscription);
}

function releaseSchedule(subscription: RemoteSubscription): SyncStep[] {
  return subscription.scheduleId ? [{ type: 'release_schedule', subscription }] : [];
}

function unpaidInvoicesOf(invoices: RemoteInvoice[], { id }: RemoteSubscription): RemoteInvoice[] {
  return invoices.filter((invoice) => isUnpaid(invoice) && invoice.stripeSubscriptionId === id);
}

function storedAs(
  { subscriptions }: StoredCopy,
  { id }: RemoteSubscription,
): StoredCopy['subscriptions'][number] | undefined {
  return subscriptions.find(({ stripeSubscriptionId }) => stripeSubscriptionId === id);
}
