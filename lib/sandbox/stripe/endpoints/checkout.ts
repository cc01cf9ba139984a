import { z } from 'zod';
import { DAY, find, HOUR, mergeMetadata, stamp } from '@/lib/sandbox/stripe/books';
import { invalid } from '@/lib/sandbox/stripe/errors';
import { presentCheckout } from '@/lib/sandbox/stripe/present/customers';
import type { CheckoutSession } from '@/lib/sandbox/stripe/records';
import { expireCheckout } from '@/lib/sandbox/stripe/rules/checkout';
import { assertOnSale, intervalOf } from '@/lib/sandbox/stripe/rules/terms';
import { listOnCustomer, NO_PARAMS, onCustomer } from './endpoint';
import {
  address,
  between,
  fits,
  flag,
  integer,
  metadata,
  newSubscription,
  some,
  text,
} from './params';

const creation = some({
  ui_mode: z.enum(['hosted_page', 'embedded_page']),
  success_url: address,
  cancel_url: address,
  return_url: address,
  redirect_on_completion: z.enum(['always', 'if_required', 'never']),
  client_reference_id: text.max(200),
  expires_at: integer,
  allowed_payment_method_types: z.array(z.literal('card')),
  payment_method_collection: z.literal('always'),
  managed_payments: z.strictObject({ enabled: flag }),
  adaptive_pricing: z.strictObject({ enabled: flag }),
  subscription_data: some(newSubscription),
  metadata,
}).extend({
  mode: z.literal('subscription'),
  customer: text,
  line_items: z.array(z.strictObject({ price: text, quantity: between(1, 999_999) })).min(1),
});

type Creation = z.output<typeof creation>;

function assertAddresses(params: Creation): void {
  const embedded = params.ui_mode === 'embedded_page';
  const refused: (keyof Creation)[] = embedded
    ? ['success_url', 'cancel_url']
    : ['return_url', 'redirect_on_completion'];
  const never = params.redirect_on_completion === 'never';
  if (never) refused.push('return_url');
  const extra = refused.find((name) => name in params);
  if (extra) throw invalid(`${extra} is not allowed with these settings.`, extra);
  const needed = embedded ? 'return_url' : 'success_url';
  if (!never && !params[needed]) {
    throw invalid(`Missing required param: ${needed}.`, needed, 'parameter_missing');
  }
}

function assertTimes(now: number, { expires_at = now + DAY, subscription_data }: Creation): void {
  if (expires_at < now + HOUR / 2 || expires_at > now + DAY) {
    throw invalid('expires_at must lie between 30 minutes and 24 hours ahead.', 'expires_at');
  }
  if ((subscription_data?.trial_end ?? Infinity) < now + 2 * DAY) {
    throw invalid('trial_end must lie at least 48 hours ahead.', 'subscription_data[trial_end]');
  }
}

export const checkoutEndpoints = [
  onCustomer('POST /v1/checkout/sessions', creation, (books, params) => {
    assertAddresses(params);
    assertTimes(books.now, params);
    // As on a new Stripe account, where Managed Payments is on unless it is turned off.
    if (params.managed_payments?.enabled !== false) {
      throw invalid('Managed Payments needs a tax code on each product.', 'managed_payments');
    }
    intervalOf(books, params.line_items);
    for (const { price } of params.line_items) assertOnSale(books, price);
    const session: CheckoutSession = {
      ...stamp(books, 'cs_test'),
      status: 'open',
      ui_mode: params.ui_mode ?? 'hosted_page',
      items: params.line_items,
      success_url: params.success_url ?? null,
      cancel_url: params.cancel_url ?? null,
      return_url: params.return_url ?? null,
      redirect_on_completion: params.redirect_on_completion ?? 'always',
      client_reference_id: params.client_reference_id ?? null,
      expires_at: params.expires_at ?? books.now + DAY,
      subscription_data: params.subscription_data ?? {},
      subscription: null,
      invoice: null,
      metadata: mergeMetadata({}, params.metadata),
    };
    books.checkouts.push(session);
    return presentCheckout(books, session);
  }),
  onCustomer('GET /v1/checkout/sessions/:id', NO_PARAMS, (books, _, id) =>
    presentCheckout(books, find(books.checkouts, 'checkout.session', id)),
  ),
  onCustomer('POST /v1/checkout/sessions/:id/expire', NO_PARAMS, (books, _, id) => {
    const session = find(books.checkouts, 'checkout.session', id);
    expireCheckout(books, session);
    return presentCheckout(books, session);
  }),
  listOnCustomer(
    'GET /v1/checkout/sessions',
    some({ customer: text, subscription: text, status: z.enum(['open', 'complete', 'expired']) }),
    (books, { status, subscription }) =>
      books.checkouts
        .filter(
          (session) => fits(session.status, status) && fits(session.subscription, subscription),
        )
        .map((session) => presentCheckout(books, session)),
  ),
];
