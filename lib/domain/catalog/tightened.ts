import { allowanceFor, planTerms } from '@/lib/domain/terms';
import { activeMeters, findPlan, planInForce } from './lookup';
import type { Catalog, Meter, Policy } from './types';

interface TightenedLimit {
  /** As organizations store it: null is whichever plan is the default. */
  planKey: string | null;
  meter: Meter;
  limitBefore: number | null;
  limit: number | null;
  policyBefore: Policy;
  policy: Policy;
}

/** The limits that an edit lowers, or past which something else would now happen. */
export function tightenedLimits(before: Catalog, after: Catalog): TightenedLimit[] {
  const keptKeys = before.plans.map(({ key }) => key).filter((key) => findPlan(after, key));
  return [null, ...keptKeys].flatMap((planKey) =>
    activeMeters(after).flatMap((meter) => {
      const earlier = allowanceFor(planTerms(planInForce(before, planKey)), meter);
      const { limit, policy } = allowanceFor(planTerms(planInForce(after, planKey)), meter);
      const lowered = (limit ?? Infinity) < (earlier.limit ?? Infinity);
      if (!lowered && policy === earlier.policy) return [];
      const { limit: limitBefore, policy: policyBefore } = earlier;
      return { planKey, meter, limitBefore, limit, policyBefore, policy };
    }),
  );
}
