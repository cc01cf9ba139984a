import { allowanceFor, planTerms } from '@/lib/domain/terms';
import { activeMeters, findMeter, findPlan, planInForce } from './lookup';
import type { Catalog, Meter, Policy } from './types';

interface TightenedLimit {
  /** As organizations store it: null is whichever plan is the default. */
  planKey: string | null;
  meter: Meter;
  limitBefore: number | null;
  limit: number | null;
  perSeatBefore: boolean;
  perSeat: boolean;
  policyBefore: Policy;
  policy: Policy;
}

/** The limits that an edit lowers, or past which something else would now happen. */
export function tightenedLimits(before: Catalog, after: Catalog): TightenedLimit[] {
  const keptKeys = before.plans.map(({ key }) => key).filter((key) => findPlan(after, key));
  return [null, ...keptKeys].flatMap((planKey) =>
    activeMeters(after).flatMap((meter) => {
      const earlier = allowanceFor(planTerms(planInForce(before, planKey)), meter);
      const { limit, perSeat, policy } = allowanceFor(
        planTerms(planInForce(after, planKey)),
        meter,
      );
      const lowered =
        (limit ?? Infinity) < (earlier.limit ?? Infinity) || (earlier.perSeat && !perSeat);
      if (!lowered && policy === earlier.policy) return [];
      const { limit: limitBefore, perSeat: perSeatBefore, policy: policyBefore } = earlier;
      return { planKey, meter, limitBefore, limit, perSeatBefore, perSeat, policyBefore, policy };
    }),
  );
}

interface ClosedUsage {
  meter: Meter;
  /** The operations that were accepted. Null is any, or none named. */
  acceptedBefore: string[] | null;
  /** Those that still are. Null when the whole meter is archived. */
  accepted: string[] | null;
}

/** The meters and operations whose events an edit would begin to refuse, whatever the plan. */
export function closedUsage(before: Catalog, after: Catalog): ClosedUsage[] {
  const acceptedBy = ({ anyOperation, operations }: Meter): string[] | null =>
    anyOperation ? null : operations.filter(({ archived }) => !archived).map(({ key }) => key);
  return activeMeters(before).flatMap((earlier): ClosedUsage | [] => {
    const meter = findMeter(after, earlier.key);
    if (!meter) return [];
    if (meter.archived) return { meter, acceptedBefore: null, accepted: null };
    const [acceptedBefore, accepted] = [acceptedBy(earlier), acceptedBy(meter)];
    if (!accepted || acceptedBefore?.every((key) => accepted.includes(key))) return [];
    return { meter, acceptedBefore, accepted };
  });
}
