import { z } from 'zod';
import { applyUpdate, find, HOUR, type Books } from '@/lib/sandbox/stripe/books';
import { invalid, missing } from '@/lib/sandbox/stripe/errors';
import { withPrefix } from '@/lib/sandbox/stripe/ids';
import {
  presentInvoice,
  presentLine,
  presentPaymentIntent,
  presentPayments,
} from '@/lib/sandbox/stripe/present/invoices';
import type { Invoice } from '@/lib/sandbox/stripe/records';
import { assertAttached } from '@/lib/sandbox/stripe/rules/cards';
import { previewChange } from '@/lib/sandbox/stripe/rules/changes';
import {
  attemptPayment,
  finalize,
  markUncollectible,
  paymentRefusal,
  stopCollecting,
  voidInvoice,
} from '@/lib/sandbox/stripe/rules/collection';
import { composeInvoice, storeDraft, totalOf } from '@/lib/sandbox/stripe/rules/invoices';
import { changeCancellation } from '@/lib/sandbox/stripe/rules/subscriptions';
import { chargePeriod, intervalOf } from '@/lib/sandbox/stripe/rules/terms';
import { periodAround } from '@/lib/sandbox/stripe/rules/periods';
import { listOnCustomer, NO_PARAMS, onCustomer } from './endpoint';
import {
  cancellation,
  change,
  createdRange,
  fits,
  flag,
  isWithin,
  metadata,
  some,
  text,
  unsettable,
  usd,
} from './params';

const STATUSES = ['draft', 'open', 'paid', 'uncollectible', 'void'] as const;

const fields = {
  auto_advance: flag,
  description: unsettable(text.max(1500)),
  default_payment_method: unsettable(text),
  metadata: unsettable(metadata),
};

const preview = some({
  customer: text,
  subscription: text,
  subscription_details: some({ ...change, ...cancellation }),
});

/** Runs a step that only invoices in certain states allow. */
function step(
  books: Books,
  id: string,
  from: readonly Invoice['status'][],
  run: (invoice: Invoice) => void,
): object {
  const invoice = find(books.invoices, 'invoice', id);
  if (!from.includes(invoice.status)) throw invalid(`Invoice is already ${invoice.status}.`);
  run(invoice);
  return presentInvoice(books, invoice);
}

function previewInvoice(books: Books, params: z.output<typeof preview>): Invoice {
  const { subscription: id, subscription_details: details = {} } = params;
  if (id) {
    const subscription = { ...find(books.subscriptions, 'subscription', id, 'subscription') };
    changeCancellation(books, subscription, details);
    return previewChange(books, subscription, details);
  }
  const items = (details.items ?? []).map(({ price = '', quantity = 1 }) => {
    return { id: 'si_upcoming', created: books.now, price, quantity, debited: null };
  });
  const period = periodAround(books.now, intervalOf(books, items), books.now);
  const { lines } = chargePeriod(books, 'sub_upcoming', items, period);
  return composeInvoice(books, 'upcoming', [...books.pendingItems, ...lines]);
}

export const invoiceEndpoints = [
  onCustomer('POST /v1/invoices/create_preview', preview, (books, params) => {
    const invoice = previewInvoice(books, params);
    // Only finalizing finds an amount too small to charge.
    const amount_due = Math.max(0, totalOf(invoice) + books.customer.balance);
    const id = withPrefix('upcoming_in', invoice.id);
    return { ...presentInvoice(books, { ...invoice, id }), amount_due };
  }),
  onCustomer(
    'POST /v1/invoices',
    some({
      ...fields,
      currency: usd,
      collection_method: z.literal('charge_automatically'),
      pending_invoice_items_behavior: z.enum(['exclude', 'include']),
    }).extend({ customer: text }),
    (books, { customer, currency, collection_method, pending_invoice_items_behavior, ...rest }) => {
      assertAttached(books, rest.default_payment_method, 'default_payment_method');
      const lines =
        pending_invoice_items_behavior === 'include' ? books.pendingItems.splice(0) : [];
      const invoice = applyUpdate(composeInvoice(books, 'manual', lines), rest);
      return presentInvoice(books, storeDraft(books, invoice));
    },
  ),
  onCustomer('GET /v1/invoices/:id', NO_PARAMS, (books, _, id) =>
    presentInvoice(books, find(books.invoices, 'invoice', id)),
  ),
  onCustomer('POST /v1/invoices/:id', some(fields), (books, params, id) =>
    step(books, id, STATUSES, (invoice) => {
      assertAttached(books, params.default_payment_method, 'default_payment_method');
      if (params.auto_advance && invoice.status === 'open' && !invoice.auto_advance) {
        invoice.next_payment_attempt = books.now + HOUR;
      }
      if (params.auto_advance === false) stopCollecting(invoice);
      applyUpdate(invoice, params);
    }),
  ),
  onCustomer('DELETE /v1/invoices/:id', NO_PARAMS, (books, _, id) => {
    const invoice = find(books.invoices, 'invoice', id);
    if (invoice.status !== 'draft' || invoice.subscription) {
      throw invalid('Only a draft that belongs to no subscription can be deleted.');
    }
    books.invoices.splice(books.invoices.indexOf(invoice), 1);
    return { id, object: 'invoice', deleted: true };
  }),
  onCustomer('POST /v1/invoices/:id/finalize', some({ auto_advance: flag }), (books, params, id) =>
    step(books, id, ['draft'], (invoice) => finalize(books, applyUpdate(invoice, params))),
  ),
  onCustomer(
    'POST /v1/invoices/:id/pay',
    some({ payment_method: text, off_session: flag }),
    (books, { payment_method }, id) =>
      step(books, id, ['draft', 'open', 'uncollectible'], (invoice) => {
        assertAttached(books, payment_method, 'payment_method');
        if (invoice.status === 'draft') finalize(books, invoice);
        const method = books.paymentMethods.find((method) => method.id === payment_method);
        const outcome = attemptPayment(books, invoice, method);
        if (outcome !== 'ok') throw paymentRefusal(outcome, 'invoice');
      }),
  ),
  onCustomer('POST /v1/invoices/:id/void', NO_PARAMS, (books, _, id) =>
    step(books, id, ['open', 'uncollectible'], (invoice) => voidInvoice(books, invoice)),
  ),
  onCustomer('POST /v1/invoices/:id/mark_uncollectible', NO_PARAMS, (books, _, id) =>
    step(books, id, ['open'], (invoice) => markUncollectible(books, invoice)),
  ),
  listOnCustomer(
    'GET /v1/invoices',
    some({ customer: text, subscription: text, status: z.enum(STATUSES), created: createdRange }),
    (books, { status, subscription, created }) =>
      books.invoices
        .filter((invoice) => fits(invoice.status, status) && isWithin(invoice.created, created))
        .filter((invoice) => fits(invoice.subscription?.id, subscription))
        .map((invoice) => presentInvoice(books, invoice)),
  ),
  // Lines are listed in the invoice's own order, not newest first.
  listOnCustomer('GET /v1/invoices/:id/lines', NO_PARAMS, (books, _, id) =>
    find(books.invoices, 'invoice', id)
      .lines.map((line) => presentLine(books, line, id))
      .reverse(),
  ),

  listOnCustomer('GET /v1/invoice_payments', z.strictObject({ invoice: text }), (books, params) =>
    presentPayments(books, find(books.invoices, 'invoice', params.invoice, 'invoice')),
  ),
  onCustomer('GET /v1/payment_intents/:id', NO_PARAMS, (books, _, id) => {
    const invoice = books.invoices.find((invoice) => withPrefix('pi', invoice.id) === id);
    if (!invoice) throw missing('payment_intent', id);
    return presentPaymentIntent(books, invoice);
  }),
];
