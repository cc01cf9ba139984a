import { z } from 'zod';
import { find, mergeMetadata, stamp, type Books } from '@/lib/sandbox/stripe/books';
import { invalid } from '@/lib/sandbox/stripe/errors';
import { isInvoiceItem, presentInvoiceItem } from '@/lib/sandbox/stripe/present/invoices';
import type { Line } from '@/lib/sandbox/stripe/records';
import { listOnCustomer, NO_PARAMS, onCustomer } from './endpoint';
import { between, fits, flag, integer, metadata, some, text, usd } from './params';

const MAX_LINES = 250;

function allItems({ invoices, pendingItems }: Books): Line[] {
  return [...invoices.flatMap(({ lines }) => lines), ...pendingItems].filter(isInvoiceItem);
}

/** Without an invoice, an item waits for the customer's next one. */
function editableLines(books: Books, invoiceId: string | undefined): Line[] {
  if (invoiceId === undefined) return books.pendingItems;
  const { status, lines } = find(books.invoices, 'invoice', invoiceId, 'invoice');
  if (status === 'draft') return lines;
  throw invalid('Only a draft invoice can be changed.', 'invoice', 'invoice_not_editable');
}

export const invoiceItemEndpoints = [
  onCustomer(
    'POST /v1/invoiceitems',
    some({
      invoice: text,
      currency: usd,
      description: text,
      discountable: flag,
      period: z
        .strictObject({ start: integer, end: integer })
        .refine(({ start, end }) => start <= end, 'must not end before it starts'),
      metadata,
    }).extend({ customer: text, amount: between(-99_999_999, 99_999_999) }),
    (books, params) => {
      const lines = editableLines(books, params.invoice);
      if (lines.length >= MAX_LINES) throw invalid(`An invoice holds ${MAX_LINES} items at most.`);
      const item: Line = {
        ...stamp(books, 'ii'),
        amount: params.amount,
        description: params.description ?? null,
        period: params.period ?? { start: books.now, end: books.now },
        price: null,
        quantity: 1,
        proration: false,
        subscription: null,
        subscription_item: null,
        metadata: mergeMetadata({}, params.metadata),
      };
      lines.push(item);
      return presentInvoiceItem(books, item);
    },
  ),
  onCustomer('GET /v1/invoiceitems/:id', NO_PARAMS, (books, _, id) =>
    presentInvoiceItem(books, find(allItems(books), 'invoice item', id)),
  ),
  onCustomer('DELETE /v1/invoiceitems/:id', NO_PARAMS, (books, _, id) => {
    const item = find(allItems(books), 'invoice item', id);
    const lines = editableLines(books, books.invoices.find((on) => on.lines.includes(item))?.id);
    lines.splice(lines.indexOf(item), 1);
    return { id, object: 'invoiceitem', deleted: true };
  }),
  listOnCustomer(
    'GET /v1/invoiceitems',
    some({ customer: text, invoice: text, pending: flag }),
    (books, { invoice, pending }) =>
      allItems(books)
        .map((item) => presentInvoiceItem(books, item))
        .filter((item) => fits(item.invoice, invoice) && fits(item.invoice === null, pending)),
  ),
];
