// From a draft to paid or void, and what each step does to the invoice's subscription.
import { DAY, HOUR, type Books } from '@/lib/sandbox/stripe/books';
import { invalid, Refusal } from '@/lib/sandbox/stripe/errors';
import type { Card, Invoice, PaymentMethod, Subscription } from '@/lib/sandbox/stripe/records';
import { cardFor } from './cards';
import { amountDueOf, balanceOf, subscriptionOf } from './invoices';
import { adoptTerms } from './terms';

const GIVE_UP_DAYS = 14;
/** Days after the first failure. At Stripe this is a Dashboard setting. */
const RETRY_DAYS = [3, 7, GIVE_UP_DAYS];

export type Outcome = Card | 'no_card';

/** Finalizing attempts no payment, but an invoice with nothing due is paid by it. */
export function finalize(books: Books, invoice: Invoice): void {
  const { customer } = books;
  invoice.balance = balanceOf(books, invoice);
  customer.balance = invoice.balance.ending;
  const sequence = String(customer.next_invoice_sequence++).padStart(4, '0');
  invoice.number = `${customer.id.slice(-8).toUpperCase()}-${sequence}`;
  invoice.status = 'open';
  invoice.finalized_at = books.now;
  invoice.next_payment_attempt = invoice.auto_advance ? books.now + HOUR : null;
  books.emit('invoice.finalized', invoice);
  if (amountDueOf(books, invoice) === 0) markPaid(books, invoice);
}

/** @param authenticated whether the cardholder is there, and has passed the bank's check */
export function attemptPayment(
  books: Books,
  invoice: Invoice,
  method: PaymentMethod | undefined = cardFor(books, invoice),
  authenticated = false,
): Outcome {
  if (invoice.status === 'paid') return 'ok';
  const card = method?.card ?? 'no_card';
  const outcome = card === 'authenticate' && authenticated ? 'ok' : card;
  invoice.last_attempt = { payment_method: method?.id ?? null, outcome };
  invoice.attempt_count ||= 1;
  if (outcome === 'ok') {
    const subscription = subscriptionOf(books, invoice);
    if (
      method &&
      subscription?.payment_settings?.save_default_payment_method === 'on_subscription'
    ) {
      subscription.default_payment_method = method.id;
    }
    markPaid(books, invoice);
    return outcome;
  }
  books.emit('invoice.payment_failed', invoice);
  if (outcome === 'authenticate') books.emit('invoice.payment_action_required', invoice);
  return outcome;
}

/**
 * An attempt that Stripe makes by itself: a failure schedules the next and marks the subscription.
 * Retries of an invoice with no subscription have a Dashboard setting of their own, which is off.
 */
export function collect(books: Books, invoice: Invoice): Outcome {
  if (invoice.status === 'paid') return 'ok';
  const since = (invoice.failing_since ??= books.now);
  const retries = (invoice.subscription ? RETRY_DAYS : []).map((days) => since + days * DAY);
  const needsHolder = cardFor(books, invoice)?.card === 'authenticate';
  invoice.next_payment_attempt = needsHolder
    ? null
    : (retries.find((at) => at > books.now) ?? null);
  invoice.attempt_count++;
  const outcome = attemptPayment(books, invoice);
  const subscription = subscriptionOf(books, invoice);
  if (outcome !== 'ok' && subscription?.status === 'active') {
    setStatus(books, subscription, 'past_due');
  }
  return outcome;
}

export function givesUpAt({ failing_since }: Invoice): number | null {
  return failing_since === null ? null : failing_since + GIVE_UP_DAYS * DAY;
}

export function giveUp(books: Books, invoice: Invoice): void {
  stopCollecting(invoice);
  const subscription = subscriptionOf(books, invoice);
  if (subscription?.status === 'past_due') setStatus(books, subscription, 'unpaid');
}

export function stopCollecting(invoice: Invoice): void {
  invoice.auto_advance = false;
  invoice.next_payment_attempt = null;
  invoice.failing_since = null;
}

export function voidInvoice(books: Books, invoice: Invoice): void {
  const { starting, ending } = balanceOf(books, invoice);
  books.customer.balance += starting - ending;
  close(books, invoice, 'void');
  books.emit('invoice.voided', invoice);
  const subscription = subscriptionOf(books, invoice);
  if (subscription?.pending?.invoice === invoice.id) {
    subscription.pending = null;
    books.emit('customer.subscription.updated', subscription);
  } else if (subscription?.status === 'incomplete') {
    subscription.ended_at = books.now;
    setStatus(books, subscription, 'incomplete_expired');
  } else if (subscription) {
    recover(books, subscription);
  }
}

export function markUncollectible(books: Books, invoice: Invoice): void {
  close(books, invoice, 'uncollectible');
  books.emit('invoice.marked_uncollectible', invoice);
  const subscription = subscriptionOf(books, invoice);
  if (subscription) recover(books, subscription);
}

/** The error for a request that needed the payment. Only a failed `invoices.pay` leaves a trace. */
export function paymentRefusal(
  outcome: Exclude<Outcome, 'ok'>,
  of: 'invoice' | 'subscription' = 'subscription',
): Refusal {
  if (outcome === 'no_card') {
    const message = 'This customer has no attached payment source or default payment method.';
    return invalid(message, undefined, 'resource_missing');
  }
  const [message, fields] =
    outcome === 'declined'
      ? ['Your card was declined.', { code: 'card_declined', decline_code: 'generic_decline' }]
      : ['This payment needs authentication.', { code: `${of}_payment_intent_requires_action` }];
  return new Refusal(402, message, { type: 'card_error', ...fields }, of === 'invoice');
}

function markPaid(books: Books, invoice: Invoice): void {
  close(books, invoice, 'paid');
  books.emit('invoice.paid', invoice);
  const subscription = subscriptionOf(books, invoice);
  if (subscription?.pending?.invoice === invoice.id) {
    subscription.metadata = subscription.pending.metadata;
    adoptTerms(subscription, subscription.pending.terms);
    subscription.pending = null;
    books.emit('customer.subscription.pending_update_applied', subscription);
    books.emit('customer.subscription.updated', subscription);
  }
  if (subscription) recover(books, subscription);
}

function close(books: Books, invoice: Invoice, status: Invoice['status']): void {
  invoice.status = status;
  invoice.closed_at = books.now;
  stopCollecting(invoice);
}

/** A subscription's standing follows its latest invoice that was finalized and not voided. */
function recover(books: Books, subscription: Subscription): void {
  if (!['incomplete', 'past_due', 'unpaid'].includes(subscription.status)) return;
  const latest = books.invoices.findLast(
    (invoice) =>
      invoice.subscription?.id === subscription.id && !['draft', 'void'].includes(invoice.status),
  );
  if (latest?.status !== 'open') setStatus(books, subscription, 'active');
}

function setStatus(books: Books, subscription: Subscription, status: Subscription['status']): void {
  subscription.status = status;
  books.emit('customer.subscription.updated', subscription);
}
