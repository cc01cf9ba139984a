import type { Moment } from '@/lib/domain/periods/moment';
import { periodNoun } from '@/lib/domain/periods/period';
import { apportion } from '@/lib/domain/reports/apportion';
import { mapEstimate, type Projection, indexOfToday } from './project-period';
import { formatRoughly, withCaveat } from './recommendation';

export interface OperationProjection extends Projection {
  /** Empty for events that named none. */
  operation: string;
  recommendation: string;
}

/**
 * Scales the operations' forecasts, each from its own history, so that together they make the
 * meter's forecast, which rests on more data.
 */
export function projectOperations(
  parts: (Projection & { operation: string })[],
  { unit, whole }: { unit: string; whole: Projection },
  moment: Moment,
): OperationProjection[] {
  const ownToCome = parts.map(({ projected, used }) => BigInt(projected - used));
  const weights = ownToCome.some(Boolean) ? ownToCome : parts.map(({ used }) => BigInt(used));
  const shares = apportion(whole.projected - whole.used, weights);
  return parts.map((part, index) => {
    const { used } = part;
    const toCome = shares[index] ?? 0;
    // With no course of its own to scale, an operation follows the meter's.
    const course = part.projected > used ? part : whole;
    const scale = toCome / Math.max(1, course.projected - course.used);
    const rescale = (total: number): number => used + Math.round((total - course.used) * scale);
    const firstOpen = indexOfToday(moment);
    const path = part.path.map((point, day) =>
      day < firstOpen ? point : { ...point, ...mapEstimate(course.path[day] ?? point, rescale) },
    );
    const estimate = mapEstimate(course, rescale);
    const advice = `Expect about ${formatRoughly(estimate.projected)} ${unit} this ${periodNoun(moment.period)}.`;
    const recommendation = withCaveat(advice, part.history);
    return { ...part, ...estimate, dailyRate: toCome / part.daysRemaining, path, recommendation };
  });
}
