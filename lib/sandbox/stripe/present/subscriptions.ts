import type Stripe from 'stripe';
import { priceOf, type Books } from '@/lib/sandbox/stripe/books';
import type { Schedule, Subscription, Terms } from '@/lib/sandbox/stripe/records';
import { presentPrice } from './account';
import { listOf, TEST_USD, type Wire } from './wire';

function presentItems(
  books: Books,
  subscription: string,
  { items, period }: Terms,
): Wire<Stripe.SubscriptionItem>[] {
  return items.map(({ id, created, price, quantity }) => ({
    id,
    object: 'subscription_item',
    created,
    subscription,
    price: presentPrice(priceOf(books, price)),
    quantity,
    current_period_start: period.start,
    current_period_end: period.end,
    discounts: [],
    metadata: {},
  }));
}

export function presentSubscription(
  books: Books,
  subscription: Subscription,
): Wire<Stripe.Subscription> {
  const { items, anchor, period, pending, trial_reminded, cancels_without_card, ...fields } =
    subscription;
  const { id, created, cancellation_details } = fields;
  return {
    ...fields,
    ...TEST_USD,
    object: 'subscription',
    customer: books.customer.id,
    start_date: created,
    billing_cycle_anchor: anchor,
    billing_mode: { type: 'flexible' },
    collection_method: 'charge_automatically',
    cancellation_details: { comment: null, feedback: null, reason: null, ...cancellation_details },
    items: listOf(presentItems(books, id, subscription), '/v1/subscription_items'),
    pending_update: pending && {
      expires_at: pending.expires_at,
      billing_cycle_anchor: pending.terms.anchor === anchor ? null : pending.terms.anchor,
      // As in Stripe's documentation, where the types promise whole items.
      subscription_items: pending.terms.items.map(({ id, price }) => ({
        id,
        price: price as Wire<Stripe.Price>,
      })),
      trial_end: pending.terms.trial_end,
    },
    payment_settings: fields.payment_settings ?? { save_default_payment_method: 'off' },
    discounts: [],
    pause_collection: null,
    test_clock: null,
  };
}

export function presentSchedule(
  books: Books,
  { phase_index, ended_at, ...schedule }: Schedule,
): Wire<Stripe.SubscriptionSchedule> {
  const { status, subscription, phases } = schedule;
  const current = status === 'active' ? phases[phase_index] : undefined;
  return {
    ...schedule,
    object: 'subscription_schedule',
    livemode: false,
    customer: books.customer.id,
    billing_mode: { type: 'flexible' },
    default_settings: schedule.default_settings ?? { default_payment_method: null },
    subscription: status === 'released' ? null : subscription,
    released_subscription: status === 'released' ? subscription : null,
    released_at: status === 'released' ? ended_at : null,
    canceled_at: status === 'canceled' ? ended_at : null,
    completed_at: status === 'completed' ? ended_at : null,
    current_phase: current ? { start_date: current.start_date, end_date: current.end_date } : null,
    phases: phases.map((phase) => ({ ...phase, currency: 'usd', discounts: [] })),
  };
}
