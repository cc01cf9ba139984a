// What Stripe leaves undone after something happened there. Each step follows from how the
// snapshot differs from our copy, and runs before the copy is stored, so a crash only repeats it.
import { usageRetryAfter } from './collection';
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
  isPaidUp,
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
  | { type: 'set_schedule_card'; scheduleId: string; cardId: string }
  | { type: 'set_default_card'; customerId: string; cardId: string }
  | {
      type: 'release_schedule' | 'clear_cancellation' | 'keep_paying_card';
      subscription: RemoteSubscription;
    }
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
  syncedAt: Date | null;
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
export const SYNC_STAGES = ['follow_up', 'put_back', 'resume', 'upkeep'] as const;

export function planSync(
  stage: (typeof SYNC_STAGES)[number],
  stored: StoredCopy,
  snapshot: Snapshot,
  now: Date,
): SyncStep[] {
  switch (stage) {
    case 'follow_up':
      return [
        ...adoptCard(stored, snapshot),
        ...snapshot.subscriptions.flatMap((remote) => followUp(stored, snapshot, remote)),
      ];
    case 'put_back':
      return putBack(stored, snapshot);
    case 'resume':
      return chargeResumedPeriod(stored, snapshot, now);
    case 'upkeep':
      return [...keepCardsCurrent(snapshot), ...retryUsageInvoices(stored, snapshot, now)];
  }
}

/**
 * A new card neither replaces the others nor pays what is overdue, unless we see to it. Starting a
 * subscription pays what is overdue too, with whichever card.
 */
function adoptCard(stored: StoredCopy, snapshot: Snapshot): SyncStep[] {
  const { customer, live, invoices, rescuingCardId } = snapshot;
  const defaultCardId = customer?.defaultCard?.id;
  const chosenId = defaultCardId === stored.defaultCardId ? undefined : defaultCardId;
  const cardId = chosenId ?? rescuingCardId ?? snapshot.card?.id;
  const started = live && !storedAs(stored, live);
  if (!customer || !cardId || (cardId === stored.cardId && !started)) return [];

  const steps: SyncStep[] = [];
  if (live?.card && live.card.id !== cardId)
    steps.push({ type: 'set_card', subscription: live, cardId });
  // The customer's default is what pays for usage once the subscription has ended.
  if (defaultCardId !== cardId && (defaultCardId || rescuingCardId)) {
    steps.push({ type: 'set_default_card', customerId: customer.id, cardId });
  }
  const isDebt = ({ kind, stripeSubscriptionId }: RemoteInvoice): boolean =>
    kind === 'usage' ||
    (stripeSubscriptionId === live?.id && (kind === 'subscription' || isOverdue(live)));
  return [...steps, ...invoices.filter(isUnpaid).filter(isDebt).map(payWith(cardId))];
}

function keepCardsCurrent({ live, card }: Snapshot): SyncStep[] {
  if (!live) return [];
  const steps: SyncStep[] = [];
  // Checkout cannot ask for this, and an update could disturb an upgrade that awaits payment.
  if (!live.keepsPayingCard && !live.pendingChange)
    steps.push({ type: 'keep_paying_card', subscription: live });
  if (card && live.scheduleId && live.scheduleCardId && live.scheduleCardId !== card.id) {
    steps.push({ type: 'set_schedule_card', scheduleId: live.scheduleId, cardId: card.id });
  }
  return steps;
}

/** One attempt on each invoice for which a retry has fallen due since the last sync. */
function retryUsageInvoices(
  { syncedAt }: StoredCopy,
  { invoices, card }: Snapshot,
  now: Date,
): SyncStep[] {
  if (!card || !syncedAt) return [];
  const isDue = (invoice: RemoteInvoice): boolean => {
    const retryAt = usageRetryAfter(invoice, syncedAt);
    return retryAt !== null && retryAt <= now;
  };
  return invoices.filter(isDue).map(payWith(card.id));
}

function payWith(cardId: string): (invoice: RemoteInvoice) => ChargingStep {
  return ({ stripeInvoiceId }) => ({ type: 'pay_invoice', invoiceId: stripeInvoiceId, cardId });
}

function followUp(
  stored: StoredCopy,
  { invoices }: Snapshot,
  subscription: RemoteSubscription,
): SyncStep[] {
  const before = storedAs(stored, subscription);
  if (isLive(subscription) && stored.managed) return endAtOnce(invoices, subscription);
  if (!before) return [];
  if (subscription.status === 'canceled') {
    return isOverdue(before) && !subscription.endedByStripe
      ? voidUnpaid(invoices, subscription)
      : [];
  }
  // Stripe's portal can only cancel at the period's end.
  if (isOverdue(subscription) && subscription.cancelAt && !before.cancelAt)
    return endAtOnce(invoices, subscription);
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

/** Time that was paid for and not used becomes credit. */
export function endAtOnce(invoices: RemoteInvoice[], subscription: RemoteSubscription): SyncStep[] {
  const creditUnusedTime = isPaidUp(subscription, unpaidRenewalOf(invoices, subscription));
  return [
    ...releaseSchedule(subscription),
    { type: 'cancel_now', subscription, creditUnusedTime },
    ...voidUnpaid(invoices, subscription),
  ];
}

/** The period that they pay for will not be served. */
function voidUnpaid(invoices: RemoteInvoice[], subscription: RemoteSubscription): SyncStep[] {
  return unpaidInvoicesOf(invoices, subscription).map(({ stripeInvoiceId }) => ({
    type: 'void_invoice',
    invoiceId: stripeInvoiceId,
  }));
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
