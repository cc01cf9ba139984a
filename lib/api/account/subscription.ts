import { z } from 'zod';
import { returnUrlSchema } from '@/lib/api/payments';
import { INTERVALS, LIVE_STATUSES } from '@/lib/domain/billing/subscription';
import { formatDate } from '@/lib/domain/format';
import { idSchema } from '@/lib/domain/text';
import type { Cancelled } from '@/lib/services/billing/subscription/cancel-subscription';
import type { PlanChange } from '@/lib/services/billing/subscription/change-plan';
import type { SubscriptionView } from '@/lib/services/billing/subscription/get-subscription';

const instant = z.iso.datetime();

export const checkoutRequestSchema = z.object({
  plan: idSchema,
  interval: z.enum(INTERVALS),
  success_url: returnUrlSchema,
  cancel_url: returnUrlSchema,
});

export const subscriptionSchema = z.object({
  id: z.string(),
  plan: z.string().describe('The plan in force.'),
  status: z.enum([...LIVE_STATUSES, 'canceled']),
  interval: z.enum(INTERVALS),
  current_period_start: instant,
  current_period_end: instant,
  cancel_at: instant.nullable(),
  canceled_at: instant.nullable().describe('When the cancellation was asked for.'),
  created_at: instant,
  stripe_customer_id: z.string().nullable(),
});

export function presentSubscription(view: SubscriptionView): z.infer<typeof subscriptionSchema> {
  return {
    id: view.id,
    plan: view.plan.key,
    status: view.status,
    interval: view.interval,
    current_period_start: view.span.start.toISOString(),
    current_period_end: view.span.end.toISOString(),
    cancel_at: view.cancelAt?.toISOString() ?? null,
    canceled_at: view.canceledAt?.toISOString() ?? null,
    created_at: view.createdAt.toISOString(),
    stripe_customer_id: view.stripeCustomerId,
  };
}

export const changeSchema = subscriptionSchema
  .pick({ id: true, plan: true, status: true, interval: true, current_period_end: true })
  .extend({
    previous_plan: z.string(),
    proration_amount: z.int().describe('Cents charged now; negative for a credit.'),
    proration_currency: z.literal('usd'),
    updated_at: instant,
  });

export function presentChange(change: PlanChange): z.infer<typeof changeSchema> {
  const { id, plan, status, interval, current_period_end } = presentSubscription(
    change.subscription,
  );
  return {
    id,
    plan,
    previous_plan: change.previousPlanKey,
    status,
    interval,
    proration_amount: change.invoice?.totalCents ?? 0,
    proration_currency: 'usd',
    current_period_end,
    updated_at: change.subscription.updatedAt.toISOString(),
  };
}

export const cancellationSchema = subscriptionSchema
  .pick({ id: true, plan: true, status: true })
  .extend({ cancel_at: instant, canceled_at: instant, message: z.string() });

export function presentCancellation(cancellation: Cancelled): z.infer<typeof cancellationSchema> {
  const { before, immediate, endsAt, canceledAt } = cancellation;
  return {
    id: before.id,
    plan: before.plan.key,
    status: immediate ? 'canceled' : before.status,
    cancel_at: endsAt.toISOString(),
    canceled_at: canceledAt.toISOString(),
    message: immediate
      ? `The ${before.plan.name} plan has ended.`
      : `The ${before.plan.name} plan stays active until ${formatDate(endsAt)}, and will not renew.`,
  };
}
