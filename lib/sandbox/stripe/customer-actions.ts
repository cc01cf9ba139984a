// What a customer can do on Stripe's own pages, where no API call is involved.
import { find } from './books';
import { invalid } from './errors';
import type { Card } from './records';
import { attachCard, replaceCard } from './rules/cards';
import { completeCheckout } from './rules/checkout';
import { attemptPayment, type Outcome } from './rules/collection';
import { isPayable } from './rules/invoices';
import { hasEnded, scheduleCancellation } from './rules/subscriptions';
import type { StripeSimulator } from './simulator';

export function payCheckout(
  simulator: StripeSimulator,
  sessionId: string,
  card: Card,
  authenticated = false,
): Promise<Outcome> {
  return simulator.act(sessionId, (books) => {
    const session = find(books.checkouts, 'checkout session', sessionId);
    return completeCheckout(books, session, card, authenticated);
  });
}

/** A card that pays is attached to the customer, but does not become their default. */
export function payInvoice(
  simulator: StripeSimulator,
  invoiceId: string,
  card: Card,
  authenticated = false,
): Promise<Outcome> {
  return simulator.act(invoiceId, (books) => {
    const invoice = find(books.invoices, 'invoice', invoiceId);
    if (!isPayable(invoice)) {
      throw invalid(`This invoice is ${invoice.status}, so it cannot be paid.`);
    }
    if (card === 'declined' || (card === 'authenticate' && !authenticated)) return card;
    return attemptPayment(books, invoice, attachCard(books, card), true);
  });
}

export function setCard(
  simulator: StripeSimulator,
  customerId: string,
  card: Card | 'none',
): Promise<void> {
  return simulator.act(customerId, (books) => replaceCard(books, card));
}

/** Cancels at the period's end, or takes that back. */
export function setCancellation(
  simulator: StripeSimulator,
  subscriptionId: string,
  cancels: boolean,
): Promise<void> {
  return simulator.act(subscriptionId, (books) => {
    const subscription = find(books.subscriptions, 'subscription', subscriptionId);
    if (hasEnded(subscription)) throw invalid('This subscription has ended.');
    scheduleCancellation(books, subscription, cancels ? subscription.period.end : null);
    books.emit('customer.subscription.updated', subscription);
  });
}
