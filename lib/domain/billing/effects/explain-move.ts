import { planDifferences, type PlanDifferences } from '@/lib/domain/billing/plan-differences';
import type { Effect, EffectRule, MoveFacts } from './facts';
import {
  endingAtOnce,
  invoicesCollected,
  management,
  otherTermsChanging,
  plannedCancellation,
  plannedDowngrade,
  trial,
  waitingUpgrade,
} from './on-subscription';
import {
  overridesEnding,
  pastNewLimits,
  proratedAllowances,
  usageOnTrial,
  wholeTerms,
} from './on-terms';

/** In the order in which they are shown. A rule added here reaches every preview, dialog and checkout. */
const RULES: EffectRule[] = [
  endingAtOnce,
  otherTermsChanging,
  plannedCancellation,
  plannedDowngrade,
  waitingUpgrade,
  trial,
  usageOnTrial,
  invoicesCollected,
  proratedAllowances,
  overridesEnding,
  pastNewLimits,
  management,
];

export interface Explanation extends PlanDifferences {
  effects: Effect[];
  /** What the card is charged for other invoices, on confirming. */
  alsoCollectedCents: number;
}

export function explainMove(facts: MoveFacts): Explanation {
  const effects = RULES.flatMap((rule) => rule(facts));
  return {
    ...planDifferences(facts.catalog, wholeTerms(facts.before), wholeTerms(facts.after)),
    effects,
    alsoCollectedCents: effects.reduce((sum, { amountCents = 0 }) => sum + amountCents, 0),
  };
}
