import {
  priceOf,
  subscriptionInForce,
  type Card,
  type Interval,
  type LiveStatus,
  type NamedPurchase,
  type Purchase,
} from '@/lib/domain/billing/subscription';
import { findPlan, planInForce } from '@/lib/domain/catalog/lookup';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import { monthOf, monthSpan, type Span } from '@/lib/domain/time';
import { isSuspended } from '@/lib/domain/terms';
import type { Payer, Organization, Subscription, Transaction } from '@/lib/infra/database/types';
import { sha256 } from '@/lib/infra/secrets';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';

export type UpcomingPurchase = NamedPurchase;

/** With no live subscription it reads as the plan in force, `active`, over the calendar month. */
export interface SubscriptionView {
  /** Ours, not Stripe's. */
  id: string;
  organizationId: string;
  plan: Plan;
  status: LiveStatus;
  /** Whether a live Stripe subscription stands behind it. */
  subscribed: boolean;
  managed: boolean;
  suspended: boolean;
  interval: Interval;
  seats: number;
  /** What this subscriber pays each interval: for one seat, and for all. */
  unitPriceCents: number;
  priceCents: number;
  span: Span;
  trialEnd: Date | null;
  /** When it will end, and when that was asked for. */
  cancelAt: Date | null;
  canceledAt: Date | null;
  /** A downgrade that applies at `period.end`. */
  scheduledChange: UpcomingPurchase | null;
  /** An upgrade that applies once its invoice is paid. */
  pendingChange: UpcomingPurchase | null;
  card: Card | null;
  /** Stripe takes it off the next invoices. Negative when a small amount is owed. */
  creditCents: number;
  billingEmail: string | null;
  stripeCustomerId: string | null;
  stripeSubscriptionId: string | null;
  createdAt: Date;
  updatedAt: Date;
  syncedAt: Date | null;
}

export interface BillingRecords {
  payer: Payer | null;
  subscriptions: Subscription[];
}

/** Reads our copy, so it works while Stripe is down. */
export async function getSubscription(
  ctx: Context,
  organizationId: string,
): Promise<SubscriptionView> {
  const organization = await getOrganization(ctx.db, organizationId);
  const records = await readBillingRecords(ctx.db, organizationId);
  return toSubscriptionView(await getCatalog(ctx), organization, records, ctx.clock.now());
}

export async function readBillingRecords(
  db: Transaction,
  organizationId: string,
): Promise<BillingRecords> {
  const where = { organizationId };
  return {
    payer: await db.payer.findUnique({ where }),
    subscriptions: await db.subscription.findMany({ where, orderBy: { id: 'asc' } }),
  };
}

export function toSubscriptionView(
  catalog: Catalog,
  organization: Organization,
  { payer, subscriptions }: BillingRecords,
  now: Date,
): SubscriptionView {
  const organizationId = organization.id;
  const managedSince = payer?.managedSince;
  const live = managedSince ? undefined : subscriptionInForce(subscriptions);
  const createdAt = live?.createdAt ?? managedSince ?? organization.createdAt;

  return {
    id: live?.id ?? `sub_${sha256(organizationId).slice(0, 24)}`,
    organizationId,
    plan: (live && findPlan(catalog, live.planKey)) ?? planInForce(catalog, organization.planKey),
    status: live?.status ?? 'active',
    subscribed: live !== undefined,
    managed: Boolean(managedSince),
    suspended: isSuspended(organization, now),
    interval: live?.interval ?? 'month',
    seats: live?.seats ?? 1,
    unitPriceCents: live?.unitPriceCents ?? 0,
    priceCents: live ? priceOf(live) : 0,
    span: live ? { start: live.periodStart, end: live.periodEnd } : monthSpan(monthOf(now)),
    trialEnd: live?.trialEnd ?? null,
    cancelAt: live?.cancelAt ?? null,
    canceledAt: live?.cancelAt ? live.canceledAt : null,
    scheduledChange: upcoming(catalog, live?.scheduledChange),
    pendingChange: upcoming(catalog, live?.pendingChange),
    card: (payer?.card ?? null) as Card | null,
    creditCents: Number(-(payer?.balanceCents ?? 0n)),
    billingEmail: organization.billingEmail,
    stripeCustomerId: payer?.stripeCustomerId ?? null,
    stripeSubscriptionId: live?.stripeSubscriptionId ?? null,
    createdAt,
    updatedAt: live?.updatedAt ?? createdAt,
    syncedAt: payer?.syncedAt ?? null,
  };
}

export function describePurchase(catalog: Catalog, purchase: Purchase): UpcomingPurchase {
  const { planKey, interval, seats, unitPriceCents } = purchase;
  const planName = findPlan(catalog, planKey)?.name ?? planKey;
  return { planKey, planName, interval, seats, unitPriceCents, priceCents: priceOf(purchase) };
}

function upcoming(catalog: Catalog, stored: unknown): UpcomingPurchase | null {
  return stored ? describePurchase(catalog, stored as Purchase) : null;
}
