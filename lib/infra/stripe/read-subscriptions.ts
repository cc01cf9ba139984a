import type Stripe from 'stripe';
import type { RemoteSubscription } from '@/lib/domain/billing/snapshot';
import {
  isSamePurchase,
  LIVE_STATUSES,
  type Purchase,
  type SubscriptionStatus,
} from '@/lib/domain/billing/subscription';
import { toCard } from './customers';
import { toPriceSpec, type PriceReader } from './prices';
import { mainLine } from './read-invoices';
import { everyPage, expanded, fromOptionalSeconds, fromSeconds, idOf } from './wire';

/** The customer's subscriptions to our plans, ended ones too, newest first. */
export async function readSubscriptions(
  stripe: Stripe,
  readPrice: PriceReader,
  customerId: string,
): Promise<RemoteSubscription[]> {
  const subscriptions = await everyPage(
    stripe.v1.subscriptions.list({
      customer: customerId,
      status: 'all',
      limit: 100,
      expand: ['data.default_payment_method', 'data.schedule'],
    }),
  );
  const ours: RemoteSubscription[] = [];
  for (const subscription of subscriptions) {
    const found = ourItem(subscription.items.data);
    if (!found) continue;
    const { item, purchase } = found;
    const periodEnd = fromSeconds(item.current_period_end);
    const schedule = expanded(subscription.schedule);
    const scheduled = await nextPhase(readPrice, schedule);
    ours.push({
      ...purchase,
      id: subscription.id,
      itemId: item.id,
      priceId: item.price.id,
      status: toStatus(subscription.status),
      periodStart: fromSeconds(item.current_period_start),
      periodEnd,
      trialEnd: fromOptionalSeconds(subscription.trial_end),
      cancelAt:
        fromOptionalSeconds(subscription.cancel_at) ??
        (subscription.cancel_at_period_end ? periodEnd : null),
      cancelAtPeriodEnd: subscription.cancel_at_period_end,
      canceledAt: fromOptionalSeconds(subscription.canceled_at),
      endedByStripe: subscription.cancellation_details?.reason?.startsWith('payment_') ?? false,
      createdAt: fromSeconds(subscription.created),
      card: toCard(subscription.default_payment_method),
      keepsPayingCard:
        subscription.payment_settings?.save_default_payment_method === 'on_subscription',
      latestInvoiceId: idOf(subscription.latest_invoice),
      scheduleId: idOf(subscription.schedule),
      scheduleCardId: idOf(schedule?.default_settings.default_payment_method),
      scheduledChange: scheduled && !isSamePurchase(scheduled, purchase) ? scheduled : null,
      pendingChange: await pendingChange(stripe, readPrice, subscription),
    });
  }
  return ours;
}

function ourItem(
  items: Stripe.SubscriptionItem[],
): { item: Stripe.SubscriptionItem; purchase: Purchase } | undefined {
  for (const item of items) {
    const spec = toPriceSpec(item.price);
    if (spec) return { item, purchase: { ...spec, seats: item.quantity ?? 1 } };
  }
  return undefined;
}

/** The types promise whole items here, but Stripe's own example has a bare price id and no quantity. */
async function pendingChange(
  stripe: Stripe,
  readPrice: PriceReader,
  { pending_update, latest_invoice }: Stripe.Subscription,
): Promise<Purchase | null> {
  for (const { price, quantity } of pending_update?.subscription_items ?? []) {
    const priceId = idOf(price);
    const spec = priceId && (await readPrice(priceId));
    if (spec)
      return { ...spec, seats: quantity ?? (await seatsCharged(stripe, idOf(latest_invoice))) };
  }
  return null;
}

async function seatsCharged(stripe: Stripe, invoiceId: string | null): Promise<number> {
  const lines = invoiceId ? (await stripe.v1.invoices.retrieve(invoiceId)).lines.data : [];
  return mainLine(lines)?.quantity ?? 1;
}

async function nextPhase(
  readPrice: PriceReader,
  schedule: Stripe.SubscriptionSchedule | undefined,
): Promise<RemoteSubscription['scheduledChange']> {
  const startsAt = schedule?.current_phase?.end_date;
  const item = schedule?.phases.find((phase) => phase.start_date === startsAt)?.items[0];
  const priceId = idOf(item?.price);
  if (!item || !priceId) return null;
  const spec = await readPrice(priceId);
  return spec ? { ...spec, seats: item.quantity ?? 1, priceId } : null;
}

const KNOWN_STATUSES = [...LIVE_STATUSES, 'canceled', 'incomplete', 'incomplete_expired'] as const;

/** A paused subscription, or one in a state that we do not know, exists and is not being paid. */
function toStatus(status: string): SubscriptionStatus {
  return KNOWN_STATUSES.find((known) => known === status) ?? 'unpaid';
}
