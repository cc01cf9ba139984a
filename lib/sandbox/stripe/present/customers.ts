import type Stripe from 'stripe';
import type { Books } from '@/lib/sandbox/stripe/books';
import type { Card, CheckoutSession, PaymentMethod } from '@/lib/sandbox/stripe/records';
import { checkoutTotal, offersTrial } from '@/lib/sandbox/stripe/rules/checkout';
import { TEST_USD, type Wire } from './wire';

/** The last digits of Stripe's own test cards that behave the same way. */
export const LAST_FOUR: Record<Card, string> = {
  ok: '4242',
  declined: '0341',
  authenticate: '3184',
};

export function presentCustomer({
  customer,
}: Books): Wire<Stripe.Customer | Stripe.DeletedCustomer> {
  const { deleted, default_payment_method, ...fields } = customer;
  if (deleted) return { id: customer.id, object: 'customer', deleted };
  return {
    ...fields,
    ...TEST_USD,
    object: 'customer',
    default_source: null,
    invoice_settings: { default_payment_method },
    test_clock: null,
  };
}

export function presentPaymentMethod(
  { customer }: Books,
  { id, created, card, attached }: PaymentMethod,
): Wire<Stripe.PaymentMethod> {
  return {
    id,
    object: 'payment_method',
    created,
    livemode: false,
    type: 'card',
    customer: attached ? customer.id : null,
    metadata: {},
    card: {
      brand: 'visa',
      display_brand: 'visa',
      funding: 'credit',
      last4: LAST_FOUR[card],
      exp_month: 12,
      exp_year: new Date(created * 1000).getUTCFullYear() + 5,
    },
  };
}

export function presentCheckout(
  books: Books,
  session: CheckoutSession,
): Wire<Stripe.Checkout.Session> {
  const { items, subscription_data, return_url, redirect_on_completion, ...fields } = session;
  const { id, status, ui_mode } = session;
  const embedded = ui_mode === 'embedded_page';
  const total = checkoutTotal(books, session);
  const paid = offersTrial(session) || total === 0 ? 'no_payment_required' : 'paid';
  return {
    ...fields,
    ...TEST_USD,
    ...(embedded && { return_url: return_url ?? undefined, redirect_on_completion }),
    object: 'checkout.session',
    mode: 'subscription',
    customer: books.customer.id,
    amount_subtotal: total,
    amount_total: total,
    payment_status: status === 'complete' ? paid : 'unpaid',
    payment_method_types: ['card'],
    url: !embedded && status === 'open' ? `${books.pagesUrl}/checkout/${id}` : null,
    client_secret: embedded && status === 'open' ? `${id}_secret_simulated` : null,
  };
}
