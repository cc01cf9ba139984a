import { z } from 'zod';
import { find, mergeMetadata } from '@/lib/sandbox/stripe/books';
import { invalid, missing } from '@/lib/sandbox/stripe/errors';
import { presentSubscription } from '@/lib/sandbox/stripe/present/subscriptions';
import type { Subscription } from '@/lib/sandbox/stripe/records';
import { assertAttached } from '@/lib/sandbox/stripe/rules/cards';
import { changeSubscription } from '@/lib/sandbox/stripe/rules/changes';
import {
  attemptPayment,
  paymentRefusal,
  stopCollecting,
} from '@/lib/sandbox/stripe/rules/collection';
import {
  changeCancellation,
  endSubscription,
  settleUnusedTime,
  hasEnded,
  startSubscription,
} from '@/lib/sandbox/stripe/rules/subscriptions';
import { assertOnSale } from '@/lib/sandbox/stripe/rules/terms';
import { listOnCustomer, NO_PARAMS, onCustomer } from './endpoint';
import {
  cancellation,
  change,
  flag,
  integer,
  metadata,
  newSubscription,
  pricedItems,
  some,
  text,
  unsettable,
  usd,
} from './params';

const STATUSES = [
  'active',
  'canceled',
  'incomplete',
  'incomplete_expired',
  'past_due',
  'paused',
  'trialing',
  'unpaid',
] as const;
const FEEDBACK = [
  'customer_service',
  'low_quality',
  'missing_features',
  'other',
  'switched_service',
  'too_complex',
  'too_expensive',
  'unused',
] as const;
/** The only parameters that may go with `pending_if_incomplete`. */
const HELD_BACK = [...Object.keys(change), 'add_invoice_items', 'metadata', 'payment_behavior'];

const cancellation_details = some({
  comment: unsettable(text),
  feedback: unsettable(z.enum(FEEDBACK)),
});

const payment_settings = z.strictObject({
  save_default_payment_method: z.enum(['off', 'on_subscription']),
});

const update = some({
  ...change,
  add_invoice_items: z
    .array(
      z.strictObject({
        price_data: z.strictObject({ currency: usd, product: text, unit_amount: integer }),
      }),
    )
    .max(20),
  payment_behavior: z.enum(['allow_incomplete', 'error_if_incomplete', 'pending_if_incomplete']),
  ...cancellation,
  cancellation_details,
  default_payment_method: unsettable(text),
  payment_settings,
  metadata: unsettable(metadata),
});

type Update = z.output<typeof update>;

function assertAllowed(subscription: Subscription, params: Update): void {
  const refuseBeyond = (allowed: string[], when: string): void => {
    const name = Object.keys(params).find((key) => !allowed.includes(key));
    if (name) throw invalid(`${name} cannot be set ${when}.`, name);
  };
  if (params.payment_behavior === 'pending_if_incomplete') {
    refuseBeyond(HELD_BACK, 'with payment_behavior pending_if_incomplete');
  }
  if (hasEnded(subscription)) {
    refuseBeyond(['metadata', 'cancellation_details'], 'on a subscription that has ended');
  }
  if (subscription.status === 'incomplete') {
    refuseBeyond(['metadata', 'default_payment_method'], 'on an incomplete subscription');
  }
}

export const subscriptionEndpoints = [
  onCustomer(
    'POST /v1/subscriptions',
    some({
      ...newSubscription,
      default_payment_method: text,
      payment_behavior: z.enum(['allow_incomplete', 'default_incomplete', 'error_if_incomplete']),
      payment_settings,
      off_session: flag,
    }).extend({ customer: text, items: pricedItems }),
    (books, { items, default_payment_method: card = null, payment_behavior, ...options }) => {
      assertAttached(books, card, 'default_payment_method');
      for (const { price } of items) assertOnSale(books, price);
      const { subscription, invoice } = startSubscription(books, items, options, card);
      subscription.payment_settings = options.payment_settings;
      const outcome =
        payment_behavior === 'default_incomplete' ? 'ok' : attemptPayment(books, invoice);
      if (
        outcome === 'no_card' ||
        (outcome !== 'ok' && payment_behavior === 'error_if_incomplete')
      ) {
        throw paymentRefusal(outcome);
      }
      return presentSubscription(books, subscription);
    },
  ),
  onCustomer('GET /v1/subscriptions/:id', NO_PARAMS, (books, _, id) =>
    presentSubscription(books, find(books.subscriptions, 'subscription', id)),
  ),
  onCustomer('POST /v1/subscriptions/:id', update, (books, params, id) => {
    const subscription = find(books.subscriptions, 'subscription', id);
    const { default_payment_method: card, items, billing_cycle_anchor, trial_end } = params;
    assertAllowed(subscription, params);
    assertAttached(books, card, 'default_payment_method');
    if (card !== undefined) subscription.default_payment_method = card;
    if (params.payment_settings) subscription.payment_settings = params.payment_settings;
    if (items || billing_cycle_anchor || trial_end || params.add_invoice_items) {
      changeSubscription(books, subscription, params, params.payment_behavior);
    } else {
      subscription.metadata = mergeMetadata(subscription.metadata, params.metadata);
    }
    changeCancellation(books, subscription, params);
    Object.assign(subscription.cancellation_details, params.cancellation_details);
    books.emit('customer.subscription.updated', subscription);
    return presentSubscription(books, subscription);
  }),
  onCustomer(
    'DELETE /v1/subscriptions/:id',
    some({ cancellation_details, prorate: flag, invoice_now: flag }),
    (books, params, id) => {
      const subscription = find(books.subscriptions, 'subscription', id);
      if (hasEnded(subscription)) throw missing('subscription', id);
      Object.assign(subscription.cancellation_details, params.cancellation_details);
      endSubscription(books, subscription);
      // It stops the collection of all the customer's invoices, not only the subscription's.
      for (const invoice of books.invoices) if (invoice.status === 'open') stopCollecting(invoice);
      settleUnusedTime(books, subscription, params);
      return presentSubscription(books, subscription);
    },
  ),
  listOnCustomer(
    'GET /v1/subscriptions',
    some({
      customer: text,
      price: text,
      status: z.enum([...STATUSES, 'all', 'ended']),
    }),
    (books, { status, price }) =>
      books.subscriptions
        .filter((subscription) => {
          if (price && !subscription.items.some((item) => item.price === price)) return false;
          if (status === undefined) return subscription.status !== 'canceled';
          if (status === 'ended') return hasEnded(subscription);
          return status === 'all' || status === subscription.status;
        })
        .map((subscription) => presentSubscription(books, subscription)),
  ),
];
