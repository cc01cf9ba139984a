import { isOnOffer } from '@/lib/domain/billing/plan-change';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import { planTerms, type Terms } from '@/lib/domain/terms';
import {
  findShortfalls,
  monthCost,
  monthlyFeeCents,
  type MonthCost,
  type MonthDemand,
  type Order,
  type Shortfall,
} from './plan-cost';

export interface PlanQuote {
  plan: Plan;
  current: boolean;
  /** False for a plan whose price is agreed with sales: its costs then leave out the fee. */
  priced: boolean;
  /** Parallel to the months given. */
  months: MonthCost[];
  totalCents: number;
  shortfalls: Shortfall[];
  fits: boolean;
}

export interface Comparison {
  /** In the catalog's order. */
  quotes: PlanQuote[];
  /** The cheapest that fits; a contact-sales plan when no other does; null when none at all. */
  recommended: PlanQuote | null;
}

export interface CompareOptions extends Partial<Order> {
  /** What the organization has now, with its overrides and its own fee: null for an agreed one. */
  current?: { terms: Terms; feeCents?: number | null };
}

/** What each plan on offer costs for the given months. Plan advice and the calculator share it. */
export function comparePlans(
  catalog: Catalog,
  months: MonthDemand[],
  { seats = 1, cycle = 'monthly', current }: CompareOptions = {},
): Comparison {
  const meters = activeMeters(catalog);
  const quotes = catalog.plans.flatMap((plan): PlanQuote[] => {
    const own = plan.key === current?.terms.plan.key ? current : undefined;
    if (!own && !isOnOffer(plan)) return [];
    const terms = own ? inUsualMonth(own.terms) : listTerms(plan, seats);
    const listFee = plan.contactSales ? null : monthlyFeeCents(plan, { seats, cycle });
    const feeCents = own?.feeCents === undefined ? listFee : own.feeCents;
    const costs = months.map((demand) => monthCost(meters, terms, feeCents ?? 0, demand));
    const shortfalls = findShortfalls(meters, terms, months, seats);
    return [
      {
        plan,
        current: own !== undefined,
        priced: feeCents !== null,
        months: costs,
        totalCents: costs.reduce((total, { totalCents }) => total + totalCents, 0),
        shortfalls,
        // A limit that only warns is no reason to pay more, but no one is sent to a plan to pass one.
        fits: shortfalls.every(({ refused }) => own !== undefined && !refused),
      },
    ];
  });
  return { quotes, recommended: recommend(quotes.filter(({ fits }) => fits)) };
}

/** With the seats that would be bought. */
export function listTerms(plan: Plan, seats = 1): Terms {
  return planTerms(plan, plan.perSeat ? Math.max(seats, plan.minSeats) : 1);
}

/** An upgrade's proration ends with the next renewal, so it says nothing of the plan's worth. */
export function inUsualMonth(terms: Terms): Terms {
  return { ...terms, tenure: { ...terms.tenure, withheld: {} } };
}

function recommend(fitting: PlanQuote[]): PlanQuote | null {
  // An agreed price is unknown here, so nothing can be said to beat it.
  const agreed = fitting.find(({ current, priced }) => current && !priced);
  const [cheapest] = fitting
    .filter(({ priced }) => priced)
    .sort((a, b) => a.totalCents - b.totalCents || Number(b.current) - Number(a.current));
  return agreed ?? cheapest ?? fitting[0] ?? null;
}
