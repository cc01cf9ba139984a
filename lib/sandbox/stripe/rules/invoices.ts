import { DAY, stamp, type Books } from '@/lib/sandbox/stripe/books';
import { Refusal } from '@/lib/sandbox/stripe/errors';
import type { Invoice, Line, Subscription } from '@/lib/sandbox/stripe/records';

const MINIMUM_CHARGE = 50;
const INVOICE_RATE_LIMITS = [
  { seconds: 60, invoices: 10 },
  { seconds: DAY, invoices: 20 },
];

export function totalOf({ lines }: Pick<Invoice, 'lines'>): number {
  return lines.reduce((sum, line) => sum + line.amount, 0);
}

/** A credit, or an amount too small to charge, stays on the customer's balance. */
export function chargeFor({ customer }: Books, total: number): number {
  const owed = total + customer.balance;
  return owed < MINIMUM_CHARGE ? 0 : owed;
}

export function balanceOf(books: Books, invoice: Invoice): { starting: number; ending: number } {
  if (invoice.balance) return invoice.balance;
  const starting = books.customer.balance;
  return { starting, ending: starting + totalOf(invoice) - chargeFor(books, totalOf(invoice)) };
}

export function amountDueOf(books: Books, invoice: Invoice): number {
  const { starting, ending } = balanceOf(books, invoice);
  return totalOf(invoice) + starting - ending;
}

export function isPayable({ status }: Invoice): boolean {
  return status === 'open' || status === 'uncollectible';
}

export function subscriptionOf(books: Books, invoice: Invoice): Subscription | undefined {
  return books.subscriptions.find(({ id }) => id === invoice.subscription?.id);
}

/** A draft that is not stored yet. */
export function composeInvoice(
  books: Books,
  reason: Invoice['billing_reason'],
  lines: Line[],
  subscription?: Subscription,
): Invoice {
  return {
    ...stamp(books, 'in'),
    status: 'draft',
    billing_reason: reason,
    number: null,
    description: null,
    subscription: subscription ? { id: subscription.id, metadata: subscription.metadata } : null,
    period: { start: books.now, end: books.now },
    lines,
    auto_advance: subscription !== undefined,
    default_payment_method: null,
    balance: null,
    attempt_count: 0,
    next_payment_attempt: null,
    failing_since: null,
    last_attempt: null,
    finalized_at: null,
    closed_at: null,
    metadata: {},
  };
}

export function storeDraft(books: Books, invoice: Invoice): Invoice {
  books.invoices.push(invoice);
  const subscription = subscriptionOf(books, invoice);
  if (subscription) subscription.latest_invoice = invoice.id;
  books.emit('invoice.created', invoice);
  return invoice;
}

export function assertInvoiceRate(books: Books, subscription: Subscription): void {
  const own = books.invoices.filter((invoice) => invoice.subscription?.id === subscription.id);
  for (const { seconds, invoices } of INVOICE_RATE_LIMITS) {
    if (own.filter(({ created }) => created > books.now - seconds).length < invoices) continue;
    throw new Refusal(429, `A subscription may have ${invoices} new invoices in ${seconds} s.`, {
      type: 'invalid_request_error',
      code: 'rate_limit',
    });
  }
}
