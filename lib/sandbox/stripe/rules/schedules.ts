import { find, mergeMetadata, stamp, type Books } from '@/lib/sandbox/stripe/books';
import { invalid, unsupported } from '@/lib/sandbox/stripe/errors';
import type { Interval, Phase, Priced, Schedule, Subscription } from '@/lib/sandbox/stripe/records';
import { changeSubscription } from './changes';
import { addIntervals } from './periods';
import { discardPendingUpdate, endSubscription, hasEnded } from './subscriptions';
import { assertOnSale, intervalOf } from './terms';

export interface PhaseRequest extends Partial<Phase> {
  items: Priced[];
  duration?: { interval: Interval; interval_count?: number };
}

const subscriptionOf = (books: Books, schedule: Schedule): Subscription =>
  find(books.subscriptions, 'subscription', schedule.subscription);

const pricedOnly = (items: Priced[]): Priced[] =>
  items.map(({ price, quantity }) => ({ price, quantity }));

export function createSchedule(books: Books, subscription: Subscription): Schedule {
  if (subscription.schedule) {
    throw invalid(`The subscription is already attached to the schedule ${subscription.schedule}.`);
  }
  if (hasEnded(subscription) || subscription.status === 'incomplete') {
    throw invalid(`A subscription that is ${subscription.status} cannot be given a schedule.`);
  }
  const phase: Phase = {
    items: pricedOnly(subscription.items),
    start_date: subscription.period.start,
    end_date: subscription.period.end,
    trial_end: subscription.status === 'trialing' ? subscription.trial_end : null,
    billing_cycle_anchor: null,
    proration_behavior: 'create_prorations',
    metadata: {},
  };
  const schedule: Schedule = {
    ...stamp(books, 'sub_sched'),
    status: 'active',
    subscription: subscription.id,
    end_behavior: subscription.cancel_at === null ? 'release' : 'cancel',
    phases: [phase],
    default_settings: { default_payment_method: subscription.default_payment_method },
    phase_index: 0,
    ended_at: null,
    metadata: {},
  };
  books.schedules.push(schedule);
  subscription.schedule = schedule.id;
  books.emit('customer.subscription.updated', subscription);
  return schedule;
}

export function assertActive({ status }: Schedule): void {
  if (status !== 'active') throw invalid(`The subscription schedule is already ${status}.`);
}

/** Replaces the current phase and those after it. A field that is not sent again is unset. */
export function replacePhases(books: Books, schedule: Schedule, requests: PhaseRequest[]): void {
  const subscription = subscriptionOf(books, schedule);
  const phases: Phase[] = [];
  for (const request of requests) phases.push(composePhase(books, request, phases.at(-1)));
  const index = phases.findIndex(({ end_date }) => end_date > books.now);
  const current = phases[index];
  if (!current || current.start_date !== schedule.phases[schedule.phase_index]?.start_date) {
    throw invalid('The start date of the current phase cannot be changed.', 'phases');
  }
  if (JSON.stringify(current.items) !== JSON.stringify(pricedOnly(subscription.items))) {
    throw unsupported("a change to the current phase's items", 'phases');
  }
  if (phases[index + 1] && current.end_date !== subscription.period.end) {
    throw unsupported('a phase change in the middle of a period', 'phases');
  }
  for (const { price } of phases.slice(index + 1).flatMap(({ items }) => items)) {
    if (!current.items.some((item) => item.price === price)) assertOnSale(books, price);
  }
  Object.assign(schedule, { phases, phase_index: index });
  if (subscription.status === 'trialing' && current.trial_end === null) {
    changeSubscription(books, subscription, { trial_end: 'now' });
  }
}

/** A schedule that ends by cancelling shows that date on its subscription. */
export function reflectEnd(books: Books, schedule: Schedule): void {
  const cancelAt = schedule.end_behavior === 'cancel' ? schedule.phases.at(-1)?.end_date : null;
  const subscription = subscriptionOf(books, schedule);
  if (subscription.cancel_at === cancelAt) return;
  subscription.cancel_at = cancelAt ?? null;
  subscription.cancel_at_period_end = false;
  subscription.canceled_at = cancelAt ? books.now : null;
  books.emit('customer.subscription.updated', subscription);
}

export function releaseSchedule(books: Books, schedule: Schedule, keepCancelDate = false): void {
  const subscription = subscriptionOf(books, schedule);
  if (!keepCancelDate) reflectEnd(books, { ...schedule, end_behavior: 'release' });
  Object.assign(schedule, { status: 'released', ended_at: books.now });
  subscription.schedule = null;
  books.emit('subscription_schedule.released', schedule);
  books.emit('customer.subscription.updated', subscription);
}

/** Cancelling a schedule cancels its subscription, at once. */
export function endSchedule(books: Books, schedule: Schedule, as: 'canceled' | 'completed'): void {
  Object.assign(schedule, { status: as, ended_at: books.now });
  books.emit(`subscription_schedule.${as}`, schedule);
  endSubscription(books, subscriptionOf(books, schedule));
}

export function enterNextPhase(books: Books, schedule: Schedule): void {
  const phase = schedule.phases[schedule.phase_index + 1];
  if (!phase && schedule.end_behavior === 'cancel')
    return endSchedule(books, schedule, 'completed');
  if (!phase) return releaseSchedule(books, schedule);

  schedule.phase_index++;
  const subscription = subscriptionOf(books, schedule);
  discardPendingUpdate(books, subscription);
  subscription.metadata = mergeMetadata(subscription.metadata, phase.metadata);
  subscription.default_payment_method =
    schedule.default_settings?.default_payment_method ?? subscription.default_payment_method;
  // The renewal that falls due at this same instant charges for the new items.
  subscription.items = phase.items.map((item) => ({
    ...stamp(books, 'si'),
    ...item,
    debited: null,
  }));
  if (phase.billing_cycle_anchor === 'phase_start') subscription.anchor = books.now;
  books.emit('subscription_schedule.updated', schedule);
}

function composePhase(books: Books, request: PhaseRequest, previous?: Phase): Phase {
  const { duration, items, end_date: givenEnd } = request;
  const start_date = request.start_date ?? previous?.end_date;
  if (start_date === undefined) throw invalid('The first phase needs a start_date.', 'phases');
  if (previous && start_date !== previous.end_date) {
    throw invalid('Each phase must start when the one before it ends.', 'phases');
  }
  if (duration && givenEnd) throw invalid('Send duration or end_date, not both.', 'phases');
  const interval = duration?.interval ?? intervalOf(books, items);
  const end_date = givenEnd ?? addIntervals(start_date, interval, duration?.interval_count ?? 1);
  if (end_date <= start_date) throw invalid('A phase must end after it starts.', 'phases');
  return {
    items: pricedOnly(items),
    start_date,
    end_date,
    trial_end: request.trial_end ?? null,
    billing_cycle_anchor: request.billing_cycle_anchor ?? null,
    proration_behavior: request.proration_behavior ?? 'create_prorations',
    metadata: request.metadata ?? {},
  };
}
