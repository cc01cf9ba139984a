import { findPlan } from '@/lib/domain/catalog/lookup';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import { AppError, invalidField } from '@/lib/domain/errors';
import { formatCents, formatNumber } from '@/lib/domain/format';
import { BOUNDS } from '@/lib/domain/bounds';
import { isUnpaid } from './invoice';
import type { RemoteSubscription, Snapshot } from './snapshot';
import {
  CYCLE_OF,
  isOverdue,
  isSamePurchase,
  priceOf,
  type Interval,
  type Purchase,
} from './subscription';

/** What is left out stays as it is on the current subscription, where the plan allows. */
export interface PlanChoice {
  planKey: string;
  interval?: Interval;
  seats?: number;
  /** The interval for another plan than the current one, when `interval` is left out. */
  intervalForNewPlan?: Interval;
}

export type ChangeKind = 'unchanged' | 'upgrade' | 'downgrade';

export function listPriceCents(plan: Plan, interval: Interval): number | null {
  return interval === 'month' ? plan.monthlyPriceCents : plan.annualPriceCents;
}

export function isOnOffer(plan: Plan): boolean {
  return plan.public && !plan.archived;
}

/** Whether a subscription can be for this plan. */
export function isSold(catalog: Catalog, plan: Plan): boolean {
  return !plan.contactSales && plan.key !== catalog.defaultPlanKey;
}

/** A subscriber may still name their own plan after it is withdrawn. */
export function requireOfferedPlan(catalog: Catalog, key: string, currentKey?: string): Plan {
  const plan = findPlan(catalog, key);
  if (plan && (isOnOffer(plan) || key === currentKey)) return plan;
  const keys = catalog.plans
    .filter((offered) => isOnOffer(offered) && offered.key !== catalog.defaultPlanKey)
    .map((offered) => offered.key);
  throw invalidPlan(`there is no plan "${key}" on offer; use one of ${keys.join(', ')}`);
}

/** Turns a request into exactly what would be bought, or says why it cannot be. */
export function resolvePurchase(
  catalog: Catalog,
  choice: PlanChoice,
  current?: Purchase,
): Purchase {
  const plan = requireOfferedPlan(catalog, choice.planKey, current?.planKey);
  if (plan.contactSales) throw invalidPlan(`${plan.name} is arranged with our sales team`);
  if (!isSold(catalog, plan)) {
    throw invalidPlan(`${plan.name} needs no subscription; cancel to return to it`);
  }
  const samePlan = current?.planKey === plan.key;
  const usual = (samePlan ? undefined : choice.intervalForNewPlan) ?? current?.interval ?? 'month';
  const interval =
    choice.interval ?? (samePlan || listPriceCents(plan, usual) !== null ? usual : 'month');
  const keepsPrice = samePlan && current.interval === interval;
  const unitPriceCents = keepsPrice ? current.unitPriceCents : listPriceCents(plan, interval);
  if (unitPriceCents === null) throw invalidPlan(`${plan.name} has no ${CYCLE_OF[interval]} price`);

  const seats =
    samePlan && (choice.seats ?? current.seats) === current.seats
      ? current.seats
      : resolveSeats(plan, choice.seats, current?.seats);
  const purchase = { planKey: plan.key, interval, seats, unitPriceCents };
  if (priceOf(purchase) > BOUNDS.chargeCents) {
    throw invalidField('seats', `one payment can be at most ${formatCents(BOUNDS.chargeCents)}`);
  }
  return purchase;
}

function resolveSeats(plan: Plan, asked: number | undefined, current = 0): number {
  if (!plan.perSeat) return 1;
  const most = plan.maxSeats ?? Infinity;
  const seats = asked ?? Math.min(Math.max(current, plan.minSeats), most);
  if (seats < plan.minSeats || seats > most) {
    const bound = seats > most ? `at most ${formatNumber(most)}` : `at least ${plan.minSeats}`;
    throw invalidField('seats', `${plan.name} takes ${bound}`);
  }
  return seats;
}

/**
 * The plan decides first, by monthly list price and then by display order. On the same plan the
 * interval decides, and on the same interval the seats.
 */
export function classifyChange(catalog: Catalog, from: Purchase, to: Purchase): ChangeKind {
  if (isSamePurchase(from, to)) return 'unchanged';
  const rise =
    comparePlanRanks(catalog, to.planKey, from.planKey) ||
    Number(to.interval === 'year') - Number(from.interval === 'year') ||
    to.seats - from.seats;
  return rise > 0 ? 'upgrade' : 'downgrade';
}

/** Unlike any other change, this one leaves a cancellation or a scheduled downgrade in place. */
export function onlyAddsSeats(from: Purchase, to: Purchase): boolean {
  return from.planKey === to.planKey && from.interval === to.interval && to.seats > from.seats;
}

/** Proration credits the unused time as if it had been paid for, so debts come first. */
export function allowedChange(
  catalog: Catalog,
  snapshot: Snapshot,
  live: RemoteSubscription,
  to: Purchase,
): ChangeKind {
  const kind = classifyChange(catalog, live, to);
  if (kind !== 'unchanged' && isOverdue(live)) throw overdueInvoice(snapshot, live);
  return kind;
}

export function overdueInvoice({ invoices }: Snapshot, { id }: RemoteSubscription): AppError {
  const invoice = invoices.find((each) => isUnpaid(each) && each.stripeSubscriptionId === id);
  return new AppError('SUBSCRIPTION_CONFLICT', 'Pay the overdue invoice before changing plan.', {
    details: invoice && { payment_url: invoice.hostedUrl, overdue_cents: invoice.amountDueCents },
  });
}

/** Positive when `a` is the higher plan. */
export function comparePlanRanks(catalog: Catalog, a: string, b: string): number {
  const price = (key: string): number =>
    findPlan(catalog, key)?.monthlyPriceCents ?? Number.MAX_SAFE_INTEGER;
  const position = (key: string): number => catalog.plans.findIndex((plan) => plan.key === key);
  return price(a) - price(b) || position(a) - position(b);
}

/** How an upgrade treats the period that is running. */
export type PeriodEffect = 'keep' | 'restart' | 'end_trial';

/** A trial is of one plan: moving to a higher one ends it, and the new plan is paid for at once. */
export function periodEffectOf(from: Purchase, to: Purchase, trialing: boolean): PeriodEffect {
  if (trialing) return from.planKey === to.planKey ? 'keep' : 'end_trial';
  return from.interval === to.interval ? 'keep' : 'restart';
}

/** What a year paid at once saves on twelve months, in whole percent. */
export function annualDiscountPercent({ monthlyPriceCents, annualPriceCents }: Plan): number {
  if (!monthlyPriceCents || annualPriceCents === null) return 0;
  return Math.max(0, Math.round(100 - (100 * annualPriceCents) / (12 * monthlyPriceCents)));
}

function invalidPlan(reason: string): AppError {
  return new AppError('INVALID_PLAN', `plan: ${reason}`, { details: { field: 'plan' } });
}
