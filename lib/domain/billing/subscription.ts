import { addMonthsTo } from '@/lib/domain/time';
import { formatCents, formatNumber } from '@/lib/domain/format';

export const INTERVALS = ['month', 'year'] as const;
export type Interval = (typeof INTERVALS)[number];

/** How the core API, webhooks and pages name the intervals. */
export const CYCLES = ['monthly', 'annual'] as const;
export type Cycle = (typeof CYCLES)[number];
export const CYCLE_OF = { month: 'monthly', year: 'annual' } as const;
export const INTERVAL_OF = { monthly: 'month', annual: 'year' } as const;

export const MAX_SEATS = 100_000;

/** The statuses of a subscription that has begun and not ended, best standing first. */
export const LIVE_STATUSES = ['active', 'trialing', 'past_due', 'unpaid'] as const;
export type LiveStatus = (typeof LIVE_STATUSES)[number];
export type SubscriptionStatus = LiveStatus | 'canceled' | 'incomplete' | 'incomplete_expired';

/** What is bought, and at which price for one seat and one interval. */
export type Purchase = {
  planKey: string;
  interval: Interval;
  seats: number;
  unitPriceCents: number;
};

export interface NamedPurchase extends Purchase {
  planName: string;
  /** For all seats and one interval. */
  priceCents: number;
}

export type Card = { id: string; type: string; brand: string | null; last4: string | null };

export function priceOf({ unitPriceCents, seats }: Purchase): number {
  return unitPriceCents * seats;
}

/** "$49.00 a month" */
export function formatFee(cents: number, interval: Interval): string {
  return `${formatCents(cents)} a ${interval}`;
}

/** "Team (annual, 5 seats)" */
export function describeTerms(
  purchase: Pick<NamedPurchase, 'planName' | 'interval' | 'seats'>,
): string {
  const seats = purchase.seats > 1 ? `, ${formatNumber(purchase.seats)} seats` : '';
  return `${purchase.planName} (${CYCLE_OF[purchase.interval]}${seats})`;
}

export function isSamePurchase(a: Purchase, b: Purchase): boolean {
  return a.planKey === b.planKey && a.interval === b.interval && a.seats === b.seats;
}

export function isLive<T extends { status: SubscriptionStatus }>(
  subscription: T,
): subscription is T & { status: LiveStatus } {
  return LIVE_STATUSES.some((status) => status === subscription.status);
}

export function isOverdue({ status }: { status: SubscriptionStatus }): boolean {
  return status === 'past_due' || status === 'unpaid';
}

/** Whether the running period has been paid for, so that its unused part can be given back. */
export function isPaidUp(
  { status }: { status: SubscriptionStatus },
  unpaidRenewal: unknown,
): boolean {
  return status === 'active' && !unpaidRenewal;
}

/**
 * Headroom never makes a second live subscription, but someone can in Stripe's Dashboard. The one
 * in best standing then counts, and of those the dearest.
 */
export function subscriptionInForce<T extends Purchase & { status: SubscriptionStatus }>(
  subscriptions: T[],
): (T & { status: LiveStatus }) | undefined {
  const yearly = (purchase: Purchase): number =>
    priceOf(purchase) * (purchase.interval === 'month' ? 12 : 1);
  return subscriptions
    .filter(isLive)
    .sort(
      (a, b) =>
        LIVE_STATUSES.indexOf(a.status) - LIVE_STATUSES.indexOf(b.status) ||
        yearly(b) - yearly(a) ||
        a.planKey.localeCompare(b.planKey),
    )[0];
}

export function addInterval(from: Date, interval: Interval): Date {
  return addMonthsTo(from, interval === 'year' ? 12 : 1);
}
