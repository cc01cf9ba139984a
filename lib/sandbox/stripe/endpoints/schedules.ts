import { z } from 'zod';
import { applyUpdate, find, type Books } from '@/lib/sandbox/stripe/books';
import { presentSchedule } from '@/lib/sandbox/stripe/present/subscriptions';
import type { Schedule } from '@/lib/sandbox/stripe/records';
import { assertAttached } from '@/lib/sandbox/stripe/rules/cards';
import {
  assertActive,
  createSchedule,
  endSchedule,
  reflectEnd,
  releaseSchedule,
  replacePhases,
} from '@/lib/sandbox/stripe/rules/schedules';
import { listOnCustomer, NO_PARAMS, onCustomer } from './endpoint';
import {
  between,
  flag,
  integer,
  interval,
  metadata,
  pricedItems,
  prorationBehavior,
  some,
  text,
} from './params';

const phase = some({
  start_date: integer,
  end_date: integer,
  duration: z.strictObject({ interval, interval_count: between(1, 36).optional() }),
  trial_end: integer,
  billing_cycle_anchor: z.enum(['automatic', 'phase_start']),
  proration_behavior: prorationBehavior,
  metadata,
}).extend({ items: pricedItems });

function changeSchedule(books: Books, id: string, change: (schedule: Schedule) => void): object {
  const schedule = find(books.schedules, 'subscription schedule', id);
  assertActive(schedule);
  change(schedule);
  return presentSchedule(books, schedule);
}

export const scheduleEndpoints = [
  onCustomer(
    'POST /v1/subscription_schedules',
    z.strictObject({ from_subscription: text }),
    (books, { from_subscription: id }) => {
      const subscription = find(books.subscriptions, 'subscription', id, 'from_subscription');
      return presentSchedule(books, createSchedule(books, subscription));
    },
  ),
  onCustomer('GET /v1/subscription_schedules/:id', NO_PARAMS, (books, _, id) =>
    presentSchedule(books, find(books.schedules, 'subscription schedule', id)),
  ),
  onCustomer(
    'POST /v1/subscription_schedules/:id',
    some({
      end_behavior: z.enum(['release', 'cancel']),
      proration_behavior: prorationBehavior,
      default_settings: z.strictObject({ default_payment_method: text }),
      phases: z.array(phase).min(1).max(10),
      metadata,
    }),
    (books, { phases, proration_behavior, ...fields }, id) =>
      changeSchedule(books, id, (schedule) => {
        assertAttached(books, fields.default_settings?.default_payment_method, 'default_settings');
        applyUpdate(schedule, fields);
        if (phases) replacePhases(books, schedule, phases);
        reflectEnd(books, schedule);
        books.emit('subscription_schedule.updated', schedule);
      }),
  ),
  onCustomer(
    'POST /v1/subscription_schedules/:id/release',
    some({ preserve_cancel_date: flag }),
    (books, { preserve_cancel_date }, id) =>
      changeSchedule(books, id, (schedule) =>
        releaseSchedule(books, schedule, preserve_cancel_date),
      ),
  ),
  onCustomer('POST /v1/subscription_schedules/:id/cancel', NO_PARAMS, (books, _, id) =>
    changeSchedule(books, id, (schedule) => endSchedule(books, schedule, 'canceled')),
  ),
  listOnCustomer('GET /v1/subscription_schedules', some({ customer: text }), (books) =>
    books.schedules.map((schedule) => presentSchedule(books, schedule)),
  ),
];
