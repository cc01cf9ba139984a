import { find, priceOf, type AccountBooks, type Books } from '@/lib/sandbox/stripe/books';
import { invalid } from '@/lib/sandbox/stripe/errors';
import { withPrefix } from '@/lib/sandbox/stripe/ids';
import type { Invoice } from '@/lib/sandbox/stripe/records';
import { hasEnded } from '@/lib/sandbox/stripe/rules/subscriptions';
import { presentPrice, presentProduct } from './account';
import { presentCheckout, presentCustomer, presentPaymentMethod } from './customers';
import { presentInvoice, presentPaymentIntent, presentPayments } from './invoices';
import { presentSchedule, presentSubscription } from './subscriptions';
import { listOf } from './wire';

type Node = Record<string, unknown>;
type Lookup = (books: Books, id: string) => object | null;

const invoiceOf = (books: Books, id: string): Invoice =>
  find(books.invoices, 'invoice', withPrefix('in', id));

const BY_PREFIX: Record<string, Lookup> = {
  cus: presentCustomer,
  pm: (books, id) => presentPaymentMethod(books, find(books.paymentMethods, 'PaymentMethod', id)),
  sub: (books, id) => presentSubscription(books, find(books.subscriptions, 'subscription', id)),
  sub_sched: (books, id) => presentSchedule(books, find(books.schedules, 'schedule', id)),
  in: (books, id) => presentInvoice(books, invoiceOf(books, id)),
  pi: (books, id) => presentPaymentIntent(books, invoiceOf(books, id)),
  cs_test: (books, id) => presentCheckout(books, find(books.checkouts, 'checkout.session', id)),
  price: (books, id) => presentPrice(priceOf(books, id)),
};

/** Fields that are absent until a request expands them. */
const INCLUDABLE: Record<string, Lookup> = {
  'invoice.payments': (books, id) =>
    listOf(presentPayments(books, invoiceOf(books, id)), '/v1/invoice_payments'),
  'invoice.confirmation_secret': (books, id) => {
    const invoice = invoiceOf(books, id);
    if (presentPayments(books, invoice).length === 0) return null;
    const { client_secret } = presentPaymentIntent(books, invoice);
    return { type: 'payment_intent', client_secret };
  },
  'customer.subscriptions': (books) => {
    const live = books.subscriptions.filter((subscription) => !hasEnded(subscription)).reverse();
    return listOf(
      live.map((subscription) => presentSubscription(books, subscription)),
      '/v1/subscriptions',
    );
  },
};

/** Undefined when the text is not the id of something that can be looked up. */
export function presentById(books: Books, id: string): object | null | undefined {
  return BY_PREFIX[id.slice(0, id.lastIndexOf('_'))]?.(books, id);
}

export function expand(books: AccountBooks, object: object, paths: string[] = []): object {
  if (paths.length === 0) return object;
  const copy = structuredClone(object);
  for (const path of paths) expandPath(books as Books, copy, path.split('.'), path);
  return copy;
}

function expandPath(books: Books, value: unknown, [key, ...rest]: string[], path: string): void {
  if (key === undefined || value === null) return;
  if (Array.isArray(value)) {
    for (const item of value) expandPath(books, item, [key, ...rest], path);
    return;
  }
  const node = value as Node;
  if (node.deleted) return;
  const current = node[key];
  if (current === undefined) {
    node[key] = INCLUDABLE[`${String(node.object)}.${key}`]?.(books, String(node.id));
  } else if (typeof current === 'string') {
    node[key] =
      key === 'product'
        ? presentProduct(find(books.products, 'product', current))
        : presentById(books, current);
  }
  if (typeof node[key] !== 'object') {
    throw invalid(`This property cannot be expanded (${path}).`, 'expand');
  }
  expandPath(books, node[key], rest, path);
}
