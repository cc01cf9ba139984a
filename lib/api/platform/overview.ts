import { z } from 'zod';
import { planIdOf } from '@/lib/api/compatibility/public-ids';
import { INTERVALS, LIVE_STATUSES } from '@/lib/domain/billing/subscription';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { isoSeconds } from '@/lib/domain/time';
import { idSchema } from '@/lib/domain/text';
import {
  getSubscription,
  type SubscriptionView,
} from '@/lib/services/billing/subscription/get-subscription';
import { getPlanDates } from '@/lib/services/catalog/get-plan-dates';
import type { Context } from '@/lib/services/context';
import { readBook } from '@/lib/services/metering/read-book';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { meterStatus } from '@/lib/services/metering/list-meters';
import { listEndpoints } from '@/lib/services/notifications/webhooks/endpoints';
import { planSchema, presentPlan, presentPlansOnOffer } from './plans';

const instant = z.iso.datetime();

export const organizationParamsSchema = z.object({ organization_id: idSchema });
export const providerSchema = z.enum(['stripe', 'mock', 'disabled']);

const subscriptionSchema = z.object({
  id: z.string(),
  organization_id: z.string(),
  plan_id: z.string(),
  status: z.enum(LIVE_STATUSES),
  billing_interval: z.enum(INTERVALS),
  seat_count: z.int(),
  gateway_provider: providerSchema,
  gateway_subscription_id: z.string().nullable(),
  trial_ends_at: instant.nullable(),
  current_period_start: instant,
  current_period_end: instant,
  cancel_at: instant.nullable(),
  canceled_at: instant.nullable(),
  created_at: instant,
  updated_at: instant,
});

const metricSchema = z.object({
  metric: z.string(),
  period_start: instant.optional().describe('Left out for what never resets.'),
  period_end: instant.optional(),
  consumed: z.int(),
  limit: z.int().nullable().describe('Null is unlimited.'),
});

export const overviewSchema = z.object({
  organization_id: z.string(),
  organization_name: z.string(),
  subscription: subscriptionSchema,
  plan: planSchema,
  available_plans: z.array(planSchema),
  usage: z.array(metricSchema).describe('Each meter, then `webhooks`.'),
  gateway: z.object({
    provider: providerSchema,
    status: z.enum(['connected', 'disabled']).describe('By the settings; Stripe is not asked.'),
    publishable_key: z.string().nullable().describe('Null unless the provider is `stripe`.'),
  }),
});

export async function readOverview(
  ctx: Context,
  organizationId: string,
): Promise<z.infer<typeof overviewSchema>> {
  const { name } = await getOrganization(ctx.db, organizationId);
  const subscription = await getSubscription(ctx, organizationId);
  const book = await readBook(ctx, organizationId);
  const dates = await getPlanDates(ctx);
  const endpoints = await listEndpoints(ctx, organizationId);
  const provider = ctx.config.gateway;
  return {
    organization_id: organizationId,
    organization_name: name,
    subscription: presentSubscription(subscription, provider),
    plan: presentPlan(book.catalog, dates, subscription.plan),
    available_plans: presentPlansOnOffer(book.catalog, dates),
    usage: [
      ...presentMeters(book),
      {
        metric: 'webhooks',
        consumed: endpoints.length,
        limit: book.terms.plan.maxWebhookEndpoints,
      },
    ],
    gateway: {
      provider,
      status: provider === 'disabled' ? 'disabled' : 'connected',
      publishable_key: provider === 'stripe' ? (ctx.stripe?.publishableKey ?? null) : null,
    },
  };
}

function presentSubscription(
  view: SubscriptionView,
  provider: z.infer<typeof providerSchema>,
): z.infer<typeof subscriptionSchema> {
  return {
    id: view.id,
    organization_id: view.organizationId,
    plan_id: planIdOf(view.plan),
    status: view.status,
    billing_interval: view.interval,
    seat_count: view.seats,
    gateway_provider: provider,
    gateway_subscription_id: view.stripeSubscriptionId,
    trial_ends_at: view.trialEnd && isoSeconds(view.trialEnd),
    current_period_start: isoSeconds(view.span.start),
    current_period_end: isoSeconds(view.span.end),
    cancel_at: view.cancelAt && isoSeconds(view.cancelAt),
    canceled_at: view.canceledAt && isoSeconds(view.canceledAt),
    created_at: isoSeconds(view.createdAt),
    updated_at: isoSeconds(view.updatedAt),
  };
}

function presentMeters(book: UsageBook): z.infer<typeof metricSchema>[] {
  return activeMeters(book.catalog).map((meter) => {
    const { span, used, limit } = meterStatus(book, meter);
    return {
      metric: meter.key,
      ...(span && { period_start: isoSeconds(span.start), period_end: isoSeconds(span.end) }),
      consumed: used,
      limit,
    };
  });
}
