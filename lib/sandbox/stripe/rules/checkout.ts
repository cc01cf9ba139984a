import type { Books } from '@/lib/sandbox/stripe/books';
import { invalid } from '@/lib/sandbox/stripe/errors';
import type { Card, CheckoutSession } from '@/lib/sandbox/stripe/records';
import { attachCard } from './cards';
import { attemptPayment } from './collection';
import { startSubscription } from './subscriptions';
import { amountOf } from './terms';

export function offersTrial({ subscription_data }: CheckoutSession): boolean {
  return (subscription_data.trial_end ?? subscription_data.trial_period_days) !== undefined;
}

export function checkoutTotal(books: Books, session: CheckoutSession): number {
  if (offersTrial(session)) return 0;
  return session.items.reduce((sum, item) => sum + amountOf(books, item), 0);
}

/** A card that fails leaves nothing behind, and the session stays open for another try. */
export function completeCheckout(
  books: Books,
  session: CheckoutSession,
  card: Card,
  authenticated: boolean,
): Card {
  assertOpen(session);
  if (card === 'declined' || (card === 'authenticate' && !authenticated)) return card;
  const method = attachCard(books, card);
  const { items, subscription_data } = session;
  const { subscription, invoice } = startSubscription(books, items, subscription_data, method.id);
  attemptPayment(books, invoice, method, true);
  Object.assign(session, {
    status: 'complete',
    subscription: subscription.id,
    invoice: invoice.id,
  });
  books.emit('checkout.session.completed', session);
  return 'ok';
}

export function expireCheckout(books: Books, session: CheckoutSession): void {
  assertOpen(session);
  session.status = 'expired';
  books.emit('checkout.session.expired', session);
}

function assertOpen({ status }: CheckoutSession): void {
  if (status !== 'open') throw invalid(`This Checkout Session is ${status}, not open.`);
}
