import type Stripe from 'stripe';
import type { RemoteSubscription } from '@/lib/domain/billing/snapshot';
import type { PeriodEffect } from '@/lib/domain/billing/plan-change';
import type { UpgradeCost } from '@/lib/domain/billing/quote';
import type { Interval } from '@/lib/domain/billing/subscription';
import { PAYMENT_TIMEOUT } from './client';
import { productIdOf } from './prices';
import { toInvoiceLine } from './read-invoices';
import { idOf, TAGS, toSeconds } from './wire';

export interface NewSubscription {
  organizationId: string;
  customerId: string;
  priceId: string;
  seats: number;
  trialDays: number;
}

export interface Upgrade {
  priceId: string;
  seats: number;
  period: PeriodEffect;
  /** Stripe takes it only when the period is kept. Otherwise it prorates from the request. */
  prorationDate: Date;
  /** Comes off the invoice, as a line named after the current plan. */
  creditCents?: number;
}

/** Otherwise a new card that rescues an invoice is not used for the next renewal. */
const KEEP_PAYING_CARD = { save_default_payment_method: 'on_subscription' } as const;

/** The terms that a subscription starts with, whether Checkout makes it or we do. */
export function startingTerms({ organizationId, trialDays }: NewSubscription): Pick<
  Stripe.SubscriptionCreateParams,
  'trial_period_days' | 'billing_mode'
> & {
  metadata: Record<string, string>;
} {
  return {
    billing_mode: { type: 'flexible' },
    metadata: { [TAGS.organization]: organizationId },
    trial_period_days: trialDays || undefined,
  };
}

/** Throws a card error, and makes nothing, unless the first payment succeeds. */
export async function createSubscription(
  stripe: Stripe,
  subscription: NewSubscription,
  paymentMethodId: string,
  idempotencyKey: string,
): Promise<void> {
  await stripe.v1.subscriptions.create(
    {
      ...startingTerms(subscription),
      customer: subscription.customerId,
      items: [{ price: subscription.priceId, quantity: subscription.seats }],
      default_payment_method: paymentMethodId,
      payment_settings: KEEP_PAYING_CARD,
      payment_behavior: 'error_if_incomplete',
    },
    { idempotencyKey, ...PAYMENT_TIMEOUT },
  );
}

/** The preview and the change share these, which is what makes their amounts equal. */
function upgradeTerms(current: RemoteSubscription, upgrade: Upgrade) {
  // Naming the price again would fail if someone has archived it.
  const price = upgrade.priceId === current.priceId ? undefined : upgrade.priceId;
  return {
    items: [{ id: current.itemId, price, quantity: upgrade.seats }],
    proration_behavior: 'always_invoice' as const,
    ...(upgrade.period === 'keep' && { proration_date: toSeconds(upgrade.prorationDate) }),
    ...(upgrade.period === 'restart' && { billing_cycle_anchor: { type: 'now' as const } }),
    ...(upgrade.period === 'end_trial' && { trial_end: 'now' as const }),
  };
}

/** Stripe refuses both parameters together, and each clears only its own kind of cancellation. */
function withoutCancellation(
  current: RemoteSubscription,
): { cancel_at_period_end: false } | { cancel_at: '' } {
  return current.cancelAtPeriodEnd ? { cancel_at_period_end: false } : { cancel_at: '' };
}

export async function previewUpgrade(
  stripe: Stripe,
  current: RemoteSubscription,
  upgrade: Upgrade,
): Promise<UpgradeCost> {
  const invoice = await stripe.v1.invoices.createPreview({
    subscription: current.id,
    subscription_details: {
      ...upgradeTerms(current, upgrade),
      ...(current.cancelAt && withoutCancellation(current)),
    },
  });
  const lines = invoice.lines.data.map(toInvoiceLine);
  // A change that bills nothing now is previewed as the next renewal.
  const billsNow = upgrade.period !== 'keep' || lines.some(({ proration }) => proration);
  if (!billsNow) return { owedCents: 0, lines: [] };
  // Not `amount_due`: that hides credit, and may show an amount that is too small to be charged.
  return { owedCents: invoice.total + invoice.starting_balance, lines };
}

/** A failed payment is no error: the change then waits for its invoice to be paid. */
export async function applyUpgrade(
  stripe: Stripe,
  current: RemoteSubscription,
  upgrade: Upgrade,
  idempotencyKey: string,
): Promise<{ applied: boolean; invoiceId: string | null }> {
  const { creditCents = 0 } = upgrade;
  const credit = {
    currency: 'usd',
    product: productIdOf(current.planKey),
    unit_amount: -creditCents,
  };
  const updated = await stripe.v1.subscriptions.update(
    current.id,
    {
      ...upgradeTerms(current, upgrade),
      ...(creditCents > 0 && { add_invoice_items: [{ price_data: credit }] }),
      payment_behavior: 'pending_if_incomplete',
    },
    { idempotencyKey, ...PAYMENT_TIMEOUT },
  );
  const invoiceId = idOf(updated.latest_invoice);
  return {
    applied: !updated.pending_update,
    invoiceId: invoiceId === current.latestInvoiceId ? null : invoiceId,
  };
}

/** Takes two requests. After a failure between them, the schedule that is attached is used. */
export async function scheduleChange(
  stripe: Stripe,
  current: RemoteSubscription,
  next: { priceId: string; seats: number; interval: Interval },
): Promise<void> {
  const schedules = stripe.v1.subscriptionSchedules;
  const schedule = current.scheduleId
    ? await schedules.retrieve(current.scheduleId)
    : await schedules.create({ from_subscription: current.id });
  const startDate = schedule.current_phase?.start_date ?? toSeconds(current.periodStart);
  // What a phase does not repeat is unset, and a discount given in the Dashboard must stay.
  const kept = schedule.phases
    .find((phase) => phase.start_date === startDate)
    ?.discounts?.flatMap(({ discount }) => idOf(discount) ?? []);
  const discounts = kept?.length ? kept.map((discount) => ({ discount })) : undefined;
  await schedules.update(schedule.id, {
    end_behavior: 'release',
    proration_behavior: 'none',
    phases: [
      {
        items: [{ price: current.priceId, quantity: current.seats }],
        start_date: startDate,
        end_date: toSeconds(current.periodEnd),
        discounts,
        ...(current.status === 'trialing' && { trial_end: toSeconds(current.periodEnd) }),
      },
      {
        items: [{ price: next.priceId, quantity: next.seats }],
        duration: { interval: next.interval, interval_count: 1 },
        proration_behavior: 'none',
        discounts,
        ...(next.interval !== current.interval && { billing_cycle_anchor: 'phase_start' }),
      },
    ],
  });
}

/** Releasing leaves the subscription as it is. Cancelling a schedule would end it. */
export async function releaseSchedule(stripe: Stripe, current: RemoteSubscription): Promise<void> {
  if (current.scheduleId) await stripe.v1.subscriptionSchedules.release(current.scheduleId);
}

export async function clearCancellation(
  stripe: Stripe,
  current: RemoteSubscription,
): Promise<void> {
  if (current.cancelAt) {
    await stripe.v1.subscriptions.update(current.id, withoutCancellation(current));
  }
}

/** Stripe refuses this while a schedule is attached. A date in a later period comes from its Dashboard. */
export async function cancelOn(
  stripe: Stripe,
  current: RemoteSubscription,
  date: Date,
): Promise<void> {
  await stripe.v1.subscriptions.update(
    current.id,
    date > current.periodEnd
      ? { cancel_at: toSeconds(date), proration_behavior: 'none' }
      : { cancel_at_period_end: true },
  );
}

/** @param credit puts the unused part of the period on the customer's balance */
export async function cancelNow(
  stripe: Stripe,
  subscriptionId: string,
  { credit = false } = {},
): Promise<void> {
  const terms = credit ? { prorate: true, invoice_now: true } : {};
  await stripe.v1.subscriptions.cancel(subscriptionId, terms);
}

export async function setSubscriptionCard(
  stripe: Stripe,
  subscriptionId: string,
  paymentMethodId: string,
): Promise<void> {
  await stripe.v1.subscriptions.update(subscriptionId, { default_payment_method: paymentMethodId });
}

export async function setScheduleCard(
  stripe: Stripe,
  scheduleId: string,
  paymentMethodId: string,
): Promise<void> {
  await stripe.v1.subscriptionSchedules.update(scheduleId, {
    default_settings: { default_payment_method: paymentMethodId },
  });
}

export async function keepPayingCard(stripe: Stripe, subscriptionId: string): Promise<void> {
  await stripe.v1.subscriptions.update(subscriptionId, { payment_settings: KEEP_PAYING_CARD });
}
