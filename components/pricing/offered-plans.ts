import type { Order } from '@/lib/domain/advice/plan-cost';
import { CYCLE_OF } from '@/lib/domain/billing/subscription';
import type { Plan } from '@/lib/domain/catalog/types';
import type { SubscriptionView } from '@/lib/services/billing/subscription/get-subscription';

/** The plan as this customer would get it: their own price and seats stay theirs after an edit. */
export function asOffered(
  plan: Plan,
  view: SubscriptionView | undefined,
  offersTrial: boolean,
): Plan {
  const offered = { ...plan, trialDays: offersTrial ? plan.trialDays : 0 };
  if (!view?.subscribed || view.plan.key !== plan.key) return offered;
  return {
    ...offered,
    [view.interval === 'year' ? 'annualPriceCents' : 'monthlyPriceCents']: view.unitPriceCents,
    minSeats: Math.min(plan.minSeats, view.seats),
    maxSeats: plan.maxSeats && Math.max(plan.maxSeats, view.seats),
  };
}

/** Where the cycle and seats of a page start from. */
export function currentOrder(view: SubscriptionView | undefined): Order {
  return { cycle: CYCLE_OF[view?.interval ?? 'month'], seats: view?.seats ?? 1 };
}
