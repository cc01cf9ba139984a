import { find, HOUR, mergeMetadata, stamp, type Books } from '@/lib/sandbox/stripe/books';
import { invalid } from '@/lib/sandbox/stripe/errors';
import type { Invoice, Line, Metadata, Subscription } from '@/lib/sandbox/stripe/records';
import { attemptPayment, collect, paymentRefusal } from './collection';
import { assertInvoiceRate, composeInvoice } from './invoices';
import { billNow, composeRenewal, defer, discardPendingUpdate, hasEnded } from './subscriptions';
import { adoptTerms, quoteChange, type Change } from './terms';

/** How long a first invoice, or a pending update's, may stay unpaid. */
export const PAYMENT_WINDOW = 23 * HOUR;

export type PaymentBehavior = 'allow_incomplete' | 'error_if_incomplete' | 'pending_if_incomplete';

interface ExtraItem {
  price_data: { product: string; unit_amount: number };
}

function extraLine(books: Books, { id }: Subscription, { price_data }: ExtraItem): Line {
  return {
    ...stamp(books, 'ii'),
    amount: price_data.unit_amount,
    description: find(books.products, 'product', price_data.product, 'add_invoice_items').name,
    period: { start: books.now, end: books.now },
    price: null,
    quantity: 1,
    proration: false,
    subscription: id,
    subscription_item: null,
    metadata: {},
  };
}

export function changeSubscription(
  books: Books,
  subscription: Subscription,
  change: Change & { metadata?: Metadata | null; add_invoice_items?: ExtraItem[] },
  payment: PaymentBehavior = 'allow_incomplete',
): void {
  const { terms, lines, invoicesNow } = quoteChange(books, subscription, change);
  for (const item of change.add_invoice_items ?? [])
    lines.push(extraLine(books, subscription, item));
  const metadata = mergeMetadata(subscription.metadata, change.metadata);
  const apply = (): void => adoptTerms(Object.assign(subscription, { metadata }), terms);
  discardPendingUpdate(books, subscription);
  if (!invoicesNow || lines.length === 0) {
    defer(books, lines);
    return apply();
  }

  assertInvoiceRate(books, subscription);
  if (payment === 'pending_if_incomplete') {
    const invoice = billNow(books, subscription, 'subscription_update', lines);
    const outcome = attemptPayment(books, invoice);
    if (outcome === 'no_card') throw paymentRefusal(outcome);
    if (outcome === 'ok') return apply();
    const expires_at = Math.min(books.now + PAYMENT_WINDOW, subscription.period.end);
    subscription.pending = { terms, metadata, invoice: invoice.id, expires_at };
    return;
  }
  apply();
  const all = [...books.pendingItems.splice(0), ...lines];
  const outcome = collect(books, billNow(books, subscription, 'subscription_update', all));
  if (outcome === 'no_card' || (outcome !== 'ok' && payment === 'error_if_incomplete')) {
    throw paymentRefusal(outcome);
  }
}

/** The invoice that the change would make now or, if it makes none, the next renewal's. */
export function previewChange(books: Books, subscription: Subscription, change: Change): Invoice {
  const { terms, lines, invoicesNow } = quoteChange(books, subscription, change);
  if (invoicesNow && lines.length > 0 && !hasEnded(subscription)) {
    return composeInvoice(books, 'upcoming', [...books.pendingItems, ...lines], subscription);
  }
  if (hasEnded(subscription) || (subscription.cancel_at ?? Infinity) <= terms.period.end) {
    throw invalid('The subscription has no upcoming invoice.', undefined, 'invoice_upcoming_none');
  }
  const { invoice } = composeRenewal(books, { ...subscription, ...terms });
  return { ...invoice, billing_reason: 'upcoming', lines: [...lines, ...invoice.lines] };
}
