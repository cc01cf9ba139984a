import { find, stamp, type Books } from '@/lib/sandbox/stripe/books';
import { invalid } from '@/lib/sandbox/stripe/errors';
import type { Card, Invoice, PaymentMethod } from '@/lib/sandbox/stripe/records';

export function attachCard(books: Books, card: Card): PaymentMethod {
  const method = { ...stamp(books, 'pm'), card, attached: true };
  books.paymentMethods.push(method);
  books.emit('payment_method.attached', method);
  return method;
}

export function detachCard(books: Books, method: PaymentMethod): void {
  method.attached = false;
  const schedules = books.schedules.flatMap(({ default_settings }) => default_settings ?? []);
  for (const holder of [books.customer, ...books.subscriptions, ...schedules, ...books.invoices]) {
    if (holder.default_payment_method === method.id) holder.default_payment_method = null;
  }
  books.emit('payment_method.detached', method, { customer: books.customer.id });
}

/** Makes a new card, or none, the only one on file. No open invoice is retried. */
export function replaceCard(books: Books, card: Card | 'none'): void {
  for (const method of books.paymentMethods) if (method.attached) detachCard(books, method);
  if (card !== 'none') books.customer.default_payment_method = attachCard(books, card).id;
  books.emit('customer.updated', books.customer);
}

export function assertAttached(books: Books, id: string | null | undefined, param: string): void {
  if (id && !find(books.paymentMethods, 'PaymentMethod', id, param).attached) {
    throw invalid(`The payment method ${id} must be attached to the customer.`, param);
  }
}

/** The invoice's own default, then its subscription's, then the customer's. */
export function cardFor(books: Books, invoice: Invoice): PaymentMethod | undefined {
  const id =
    invoice.default_payment_method ??
    books.subscriptions.find(({ id }) => id === invoice.subscription?.id)?.default_payment_method ??
    books.customer.default_payment_method;
  return books.paymentMethods.find((method) => method.id === id);
}
