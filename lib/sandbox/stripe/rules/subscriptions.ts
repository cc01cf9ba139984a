import { DAY, mergeMetadata, stamp, type Books } from '@/lib/sandbox/stripe/books';
import { invalid } from '@/lib/sandbox/stripe/errors';
import { withPrefix } from '@/lib/sandbox/stripe/ids';
import type {
  Invoice,
  Line,
  NewSubscription,
  Priced,
  Subscription,
} from '@/lib/sandbox/stripe/records';
import { collect, finalize, stopCollecting, voidInvoice } from './collection';
import { composeInvoice, storeDraft, subscriptionOf } from './invoices';
import { periodAround } from './periods';
import { adoptTerms, chargePeriod, creditUnused, intervalOf } from './terms';

export function hasEnded({ status }: Subscription): boolean {
  return status === 'canceled' || status === 'incomplete_expired';
}

/** Creates the subscription and finalizes its first invoice, which the caller then pays or not. */
export function startSubscription(
  books: Books,
  priced: Priced[],
  options: NewSubscription,
  paymentMethod: string | null,
): { subscription: Subscription; invoice: Invoice } {
  const { now } = books;
  const { trial_period_days: days, trial_settings } = options;
  const trialEnd = options.trial_end ?? (days ? now + days * DAY : null);
  if (trialEnd !== null && trialEnd <= now) throw invalid('It must lie ahead.', 'trial_end');
  const identity = stamp(books, 'sub');
  const interval = intervalOf(books, priced);
  const period = trialEnd ? { start: now, end: trialEnd } : periodAround(now, interval, now);
  const fresh = priced.map((item) => ({ ...stamp(books, 'si'), ...item, debited: null }));
  const { items, lines } = chargePeriod(books, identity.id, fresh, period, trialEnd !== null);
  const subscription: Subscription = {
    ...identity,
    status: trialEnd ? 'trialing' : 'incomplete',
    items,
    anchor: trialEnd ?? now,
    period,
    trial_start: trialEnd && now,
    trial_end: trialEnd,
    trial_reminded: false,
    cancels_without_card: trial_settings?.end_behavior.missing_payment_method === 'cancel',
    cancel_at: null,
    cancel_at_period_end: false,
    canceled_at: null,
    ended_at: null,
    cancellation_details: {},
    default_payment_method: paymentMethod,
    latest_invoice: null,
    pending: null,
    schedule: null,
    metadata: mergeMetadata({}, options.metadata),
  };
  books.subscriptions.push(subscription);
  books.emit('customer.subscription.created', subscription);
  const invoice = billNow(books, subscription, 'subscription_create', [
    ...books.pendingItems.splice(0),
    ...lines,
  ]);
  return { subscription, invoice };
}

export function billNow(
  books: Books,
  subscription: Subscription,
  reason: Invoice['billing_reason'],
  lines: Line[],
): Invoice {
  const invoice = storeDraft(books, composeInvoice(books, reason, lines, subscription));
  finalize(books, invoice);
  invoice.next_payment_attempt = null;
  return invoice;
}

/** The next period's invoice, not yet stored, and the terms that go with it. */
export function composeRenewal(
  books: Books,
  subscription: Subscription,
): { invoice: Invoice; renewed: Pick<Subscription, 'items' | 'period'> } {
  const { id, anchor, period: ended } = subscription;
  const period = periodAround(anchor, intervalOf(books, subscription.items), ended.end);
  const { items, lines } = chargePeriod(books, id, subscription.items, period);
  const all = [...books.pendingItems, ...lines];
  const invoice = composeInvoice(books, 'subscription_cycle', all, subscription);
  return { invoice: { ...invoice, period: ended }, renewed: { items, period } };
}

/** The invoice stays a draft for an hour; for good, while the subscription is unpaid. */
export function renew(books: Books, subscription: Subscription): void {
  const card = subscription.default_payment_method ?? books.customer.default_payment_method;
  if (subscription.status === 'trialing' && subscription.cancels_without_card && !card) {
    return endSubscription(books, subscription);
  }
  const { invoice, renewed } = composeRenewal(books, subscription);
  books.pendingItems.length = 0;
  adoptTerms(subscription, { ...subscription, ...renewed });
  storeDraft(books, { ...invoice, auto_advance: subscription.status !== 'unpaid' });
  books.emit('customer.subscription.updated', subscription);
}

export function discardPendingUpdate(books: Books, subscription: Subscription): void {
  const invoice = books.invoices.find(({ id }) => id === subscription.pending?.invoice);
  if (invoice) voidInvoice(books, invoice);
}

/** Null clears it. A portal in flexible mode sets the date and leaves the flag false. */
export function scheduleCancellation(
  books: Books,
  subscription: Subscription,
  at: number | null,
  flagged = false,
): void {
  if (subscription.schedule) {
    throw invalid(
      `The subscription is managed by the schedule ${subscription.schedule}, so its cancellation cannot be set directly.`,
    );
  }
  if (at !== null && at <= books.now) throw invalid('It must lie ahead.', 'cancel_at');
  subscription.cancel_at = at;
  subscription.cancel_at_period_end = flagged;
  subscription.canceled_at = at && books.now;
  subscription.cancellation_details = at ? { reason: 'cancellation_requested' } : {};
}

export function changeCancellation(
  books: Books,
  subscription: Subscription,
  params: { cancel_at?: number | string | null; cancel_at_period_end?: boolean },
): void {
  const { cancel_at: at, cancel_at_period_end: flagged } = params;
  const { end } = subscription.period;
  if (at !== undefined && flagged !== undefined) {
    throw invalid('Send cancel_at or cancel_at_period_end, not both.', 'cancel_at');
  }
  if (at !== undefined)
    scheduleCancellation(books, subscription, typeof at === 'string' ? end : at);
  if (flagged) scheduleCancellation(books, subscription, end, true);
  // Lowering the flag leaves alone a date that was set without it.
  if (flagged === false && (subscription.cancel_at_period_end || subscription.schedule)) {
    scheduleCancellation(books, subscription, null);
  }
}

/** After a cancellation in mid-period. What it gives back is a credit, never a refund. */
export function settleUnusedTime(
  books: Books,
  subscription: Subscription,
  { prorate, invoice_now }: { prorate?: boolean; invoice_now?: boolean },
): void {
  if (prorate) defer(books, creditUnused(books, subscription, subscription.items, books.now));
  if (!invoice_now || books.pendingItems.length === 0) return;
  const lines = books.pendingItems.splice(0);
  collect(books, billNow(books, subscription, 'subscription_update', lines));
}

/** Leaves lines for the customer's next invoice. */
export function defer(books: Books, lines: Line[]): void {
  books.pendingItems.push(...lines.map((line) => ({ ...line, id: withPrefix('ii', line.id) })));
}

export function endSubscription(books: Books, subscription: Subscription): void {
  discardPendingUpdate(books, subscription);
  subscription.status = subscription.status === 'incomplete' ? 'incomplete_expired' : 'canceled';
  subscription.ended_at = books.now;
  subscription.canceled_at ??= books.now;
  subscription.cancellation_details.reason = 'cancellation_requested';
  for (const invoice of books.invoices) {
    if (subscriptionOf(books, invoice) === subscription) stopCollecting(invoice);
  }
  const schedule = books.schedules.find(({ id }) => id === subscription.schedule);
  if (schedule?.status === 'active') {
    Object.assign(schedule, { status: 'canceled', ended_at: books.now });
    books.emit('subscription_schedule.aborted', schedule);
  }
  books.emit('customer.subscription.deleted', subscription);
}
