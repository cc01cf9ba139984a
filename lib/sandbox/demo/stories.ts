// What happens to each persona, in terms that any catalog can fill in.
import { utc } from '@date-fns/utc';
import { subMonths } from 'date-fns/subMonths';
import { isOnOffer, isSold } from '@/lib/domain/billing/plan-change';
import type { Budget } from '@/lib/domain/budget';
import { planInForce, primaryMeter } from '@/lib/domain/catalog/lookup';
import type { Catalog, Plan } from '@/lib/domain/catalog/types';
import { DAY_MS } from '@/lib/domain/time';
import type { PersonaId } from '@/lib/sandbox/personas';

const MONTHS_OF_HISTORY = 3;
const CAP_CENTS = 5000;

export interface Story {
  since: Date;
  /** The plan that it ends up on, from `subscribesAt`, or else from the start. */
  plan: Plan;
  subscribesAt?: Date;
  trial?: boolean;
  /** How much of the main meter's allowance it uses in a usual month. */
  share: number;
  /** How this month differs from the usual. */
  turn?: 'outgrows_allowance' | 'runs_away';
  budget?: Budget;
  /** Whether a second API key sends a third of its events. */
  hasBatchKey?: boolean;
  cardFailsAt?: Date;
  cancelsAt?: Date;
  /** When the operator sends an event in error, and voids it. */
  voidsAt?: Date;
}

/** Undefined for a persona whose story this catalog, or a setup with no simulator, cannot tell. */
export function storyOf(
  persona: PersonaId,
  catalog: Catalog,
  now: Date,
  hasSimulator: boolean,
): Story | undefined {
  const daysAgo = (days: number): Date => new Date(now.getTime() - days * DAY_MS);
  /** A start from which the last renewal was `days` ago, or up to three more after a short month. */
  const renewed = (days: number): Date =>
    new Date(subMonths(daysAgo(days), MONTHS_OF_HISTORY, { in: utc }));

  const free = planInForce(catalog, null);
  const paid = catalog.plans.filter(
    (plan) => isOnOffer(plan) && isSold(catalog, plan) && plan.monthlyPriceCents,
  );
  const middle = paid[Math.floor((paid.length - 1) / 2)];
  const meter = primaryMeter(catalog);
  const limited = [middle, ...paid, free].find((plan) => plan?.allowances[meter.key]?.limit);
  const billed = limited?.allowances[meter.key]?.policy === 'bill';
  const budget = (capCents: number, hardCap: boolean): Budget | undefined =>
    billed ? { capCents, hardCap, allowSoftOverage: !hardCap, alertEmail: null } : undefined;
  const withTrial = hasSimulator ? paid.find(({ trialDays }) => trialDays > 0) : undefined;
  const subscribed = hasSimulator ? middle : undefined;

  const stories: Record<PersonaId, Story | undefined> = {
    healthy: {
      since: renewed(9),
      plan: middle ?? free,
      share: 0.55,
      budget: budget(10_000, true),
      voidsAt: daysAgo(2),
    },
    nearing: limited && {
      since: renewed(17),
      plan: limited,
      share: 0.9,
      turn: 'outgrows_allowance',
      hasBatchKey: (limited.maxApiKeys ?? Infinity) > 1,
    },
    capped: limited && {
      since: renewed(22),
      plan: limited,
      share: billed ? 1.25 : 0.6,
      turn: 'runs_away',
      budget: budget(CAP_CENTS, true),
    },
    new: { since: daysAgo(9), plan: free, share: 0.6 },
    trial: withTrial && {
      since: daysAgo(45),
      plan: withTrial,
      subscribesAt: daysAgo(withTrial.trialDays * 0.6),
      trial: true,
      share: 0.6,
    },
    past_due: subscribed && {
      since: renewed(2),
      plan: subscribed,
      share: 0.65,
      cardFailsAt: daysAgo(8),
    },
    cancelling: subscribed && {
      since: renewed(12),
      plan: subscribed,
      share: 0.25,
      cancelsAt: daysAgo(3),
    },
    admin: { since: daysAgo(45), plan: free, share: 0.4 },
  };
  return stories[persona];
}
