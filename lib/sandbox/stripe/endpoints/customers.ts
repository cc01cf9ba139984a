import { z } from 'zod';
import { applyUpdate, find, type Books } from '@/lib/sandbox/stripe/books';
import { invalid, missing } from '@/lib/sandbox/stripe/errors';
import { presentCustomer, presentPaymentMethod } from '@/lib/sandbox/stripe/present/customers';
import type { Card } from '@/lib/sandbox/stripe/records';
import { assertAttached, attachCard, detachCard } from '@/lib/sandbox/stripe/rules/cards';
import { expireCheckout } from '@/lib/sandbox/stripe/rules/checkout';
import { stopCollecting } from '@/lib/sandbox/stripe/rules/collection';
import { endSubscription, hasEnded } from '@/lib/sandbox/stripe/rules/subscriptions';
import { listOnCustomer, NO_PARAMS, onCustomer } from './endpoint';
import { fits, integer, metadata, some, text, unsettable } from './params';

/** Stripe's own names for test cards that can be attached. */
const TEST_CARDS = new Map<string, Card>([
  ['pm_card_visa', 'ok'],
  ['pm_card_chargeCustomerFail', 'declined'],
  ['pm_card_authenticationRequired', 'authenticate'],
]);

const fields = {
  name: unsettable(text.max(256)),
  email: unsettable(z.email().max(512)),
  description: unsettable(text),
  balance: integer,
  metadata: unsettable(metadata),
};

const cardsOnly = { type: z.literal('card') };

function assertExists({ customer }: Books): void {
  if (customer.deleted) throw missing('customer', customer.id);
}

function listCards(books: Books): object[] {
  assertExists(books);
  return books.paymentMethods
    .filter(({ attached }) => attached)
    .map((method) => presentPaymentMethod(books, method));
}

export const customerEndpoints = [
  onCustomer('POST /v1/customers', some(fields), (books, params) => {
    applyUpdate(books.customer, params);
    return presentCustomer(books);
  }),
  onCustomer('GET /v1/customers/:id', NO_PARAMS, presentCustomer),
  onCustomer(
    'POST /v1/customers/:id',
    some({ ...fields, invoice_settings: some({ default_payment_method: unsettable(text) }) }),
    (books, { invoice_settings, ...params }) => {
      assertExists(books);
      assertAttached(books, invoice_settings?.default_payment_method, 'invoice_settings');
      books.emit(
        'customer.updated',
        applyUpdate(books.customer, { ...params, ...invoice_settings }),
      );
      return presentCustomer(books);
    },
  ),
  onCustomer('DELETE /v1/customers/:id', NO_PARAMS, (books) => {
    assertExists(books);
    for (const live of books.subscriptions) if (!hasEnded(live)) endSubscription(books, live);
    for (const open of books.checkouts) if (open.status === 'open') expireCheckout(books, open);
    for (const method of books.paymentMethods) if (method.attached) detachCard(books, method);
    books.invoices.forEach(stopCollecting);
    books.emit('customer.deleted', books.customer);
    books.customer.deleted = true;
    return presentCustomer(books);
  }),
  listOnCustomer('GET /v1/customers', some({ email: text }), (books, { email }) =>
    !books.customer.deleted && fits(books.customer.email, email) ? [presentCustomer(books)] : [],
  ),

  listOnCustomer('GET /v1/customers/:id/payment_methods', some(cardsOnly), listCards),
  listOnCustomer('GET /v1/payment_methods', some(cardsOnly).extend({ customer: text }), listCards),
  onCustomer('GET /v1/payment_methods/:id', NO_PARAMS, (books, _, id) =>
    presentPaymentMethod(books, find(books.paymentMethods, 'PaymentMethod', id)),
  ),
  onCustomer(
    'POST /v1/payment_methods/:id/attach',
    z.strictObject({ customer: text }),
    (books, _, id) => {
      const card = TEST_CARDS.get(id);
      if (!card) throw missing('PaymentMethod', id);
      return presentPaymentMethod(books, attachCard(books, card));
    },
  ),
  onCustomer('POST /v1/payment_methods/:id/detach', NO_PARAMS, (books, _, id) => {
    const method = find(books.paymentMethods, 'PaymentMethod', id);
    if (!method.attached) throw invalid('The payment method is not attached to a customer.');
    detachCard(books, method);
    return presentPaymentMethod(books, method);
  }),
];
