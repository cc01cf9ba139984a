import type Stripe from 'stripe';
import { priceOf, type Books } from '@/lib/sandbox/stripe/books';
import { withPrefix } from '@/lib/sandbox/stripe/ids';
import type { Invoice, Line } from '@/lib/sandbox/stripe/records';
import { finalizesAt } from '@/lib/sandbox/stripe/rules/due';
import { invoiceLink } from '@/lib/sandbox/stripe/rules/invoice-links';
import { amountDueOf, balanceOf, totalOf } from '@/lib/sandbox/stripe/rules/invoices';
import { listOf, TEST_USD, type Wire } from './wire';

/** An invoice carries only its first lines. The rest have to be listed. */
const INLINE_LINES = 10;

export function isInvoiceItem({ id }: Line): boolean {
  return id.startsWith('ii_');
}

function pricingOf(books: Books, { price }: Line): Wire<Stripe.InvoiceLineItem.Pricing> | null {
  if (price === null) return null;
  const { product, unit_amount } = priceOf(books, price);
  return {
    type: 'price_details',
    price_details: { price, product },
    unit_amount_decimal: String(unit_amount),
  };
}

export function presentLine(
  books: Books,
  line: Line,
  invoice: string,
): Wire<Stripe.InvoiceLineItem> {
  const { id, amount, description, period, quantity, metadata, proration, subscription } = line;
  const fromItem = isInvoiceItem(line);
  const subscription_item = line.subscription_item ?? '';
  return {
    ...TEST_USD,
    id: withPrefix('il', id),
    object: 'line_item',
    invoice,
    amount,
    subtotal: amount,
    description,
    period,
    quantity,
    metadata,
    pricing: pricingOf(books, line),
    parent: {
      type: fromItem ? 'invoice_item_details' : 'subscription_item_details',
      invoice_item_details: fromItem ? { invoice_item: id, proration, subscription } : null,
      subscription_item_details: fromItem ? null : { subscription_item, proration, subscription },
    },
  };
}

export function presentInvoiceItem(books: Books, line: Line): Wire<Stripe.InvoiceItem> {
  const { created, price, subscription, subscription_item, ...fields } = line;
  return {
    ...fields,
    ...TEST_USD,
    object: 'invoiceitem',
    date: created,
    customer: books.customer.id,
    invoice: books.invoices.find(({ lines }) => lines.includes(line))?.id ?? null,
    pricing: pricingOf(books, line),
  };
}

export function presentInvoice(books: Books, invoice: Invoice): Wire<Stripe.Invoice> {
  const { subscription, period, lines, balance, failing_since, last_attempt, ...rest } = invoice;
  const { finalized_at, closed_at, ...fields } = rest;
  const { id, status } = invoice;
  const due = amountDueOf(books, invoice);
  const page = finalized_at === null ? null : invoiceLink(books, invoice);
  const inline = lines.slice(0, INLINE_LINES).map((line) => presentLine(books, line, id));
  return {
    ...fields,
    ...TEST_USD,
    object: 'invoice',
    customer: books.customer.id,
    customer_email: books.customer.email,
    customer_name: books.customer.name,
    collection_method: 'charge_automatically',
    parent: subscription && {
      type: 'subscription_details',
      subscription_details: { subscription: subscription.id, metadata: subscription.metadata },
    },
    period_start: period.start,
    period_end: period.end,
    lines: listOf(inline, `/v1/invoices/${id}/lines`, lines.length > INLINE_LINES),
    subtotal: totalOf(invoice),
    total: totalOf(invoice),
    total_taxes: [],
    total_discount_amounts: [],
    amount_due: due,
    amount_paid: status === 'paid' ? due : 0,
    amount_remaining: status === 'paid' ? 0 : due,
    starting_balance: balanceOf(books, invoice).starting,
    ending_balance: balance?.ending ?? null,
    attempted: last_attempt !== null || status === 'paid',
    automatically_finalizes_at: finalizesAt(invoice),
    due_date: null,
    effective_at: finalized_at,
    hosted_invoice_url: page,
    invoice_pdf: page,
    status_transitions: {
      finalized_at,
      paid_at: status === 'paid' ? closed_at : null,
      voided_at: status === 'void' ? closed_at : null,
      marked_uncollectible_at: status === 'uncollectible' ? closed_at : null,
    },
  };
}

/** A finalized invoice has one payment, unless nothing was due. */
export function presentPayments(books: Books, invoice: Invoice): Wire<Stripe.InvoicePayment>[] {
  const { id, status, finalized_at, closed_at } = invoice;
  const due = amountDueOf(books, invoice);
  if (finalized_at === null || due === 0) return [];
  const payment: Wire<Stripe.InvoicePayment> = {
    ...TEST_USD,
    id: withPrefix('inpay', id),
    object: 'invoice_payment',
    created: finalized_at,
    invoice: id,
    is_default: true,
    amount_requested: due,
    amount_paid: status === 'paid' ? due : null,
    status: status === 'paid' ? 'paid' : status === 'void' ? 'canceled' : 'open',
    payment: { type: 'payment_intent', payment_intent: withPrefix('pi', id) },
    status_transitions: {
      paid_at: status === 'paid' ? closed_at : null,
      canceled_at: status === 'void' ? closed_at : null,
    },
  };
  return [payment];
}

export function presentPaymentIntent(books: Books, invoice: Invoice): Wire<Stripe.PaymentIntent> {
  const { status, last_attempt: attempt } = invoice;
  const id = withPrefix('pi', invoice.id);
  const waiting =
    attempt?.outcome === 'authenticate' ? 'requires_action' : 'requires_payment_method';
  const declined = attempt?.outcome === 'declined';
  return {
    ...TEST_USD,
    id,
    object: 'payment_intent',
    created: invoice.finalized_at ?? invoice.created,
    customer: books.customer.id,
    amount: amountDueOf(books, invoice),
    client_secret: `${id}_secret_simulated`,
    status: status === 'paid' ? 'succeeded' : status === 'void' ? 'canceled' : waiting,
    payment_method: declined ? null : (attempt?.payment_method ?? null),
    last_payment_error: declined
      ? {
          type: 'card_error',
          code: 'card_declined',
          decline_code: 'generic_decline',
          message: 'Your card was declined.',
        }
      : null,
  };
}
