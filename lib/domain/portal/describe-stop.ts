import type { Ceiling, Stop } from '@/lib/domain/metering/stops';
import { periodNoun } from '@/lib/domain/periods/period';
import type { Span } from '@/lib/domain/time';

/** A budget is a cap that only alerts. */
export type SpendLimitKind = Ceiling['kind'] | 'budget';

export const LIMIT_NAMES: Record<SpendLimitKind, string> = {
  budget: 'budget',
  cap: 'cap',
  spend_limit: 'spend limit',
  trial_limit: 'trial spend limit',
};

/** "until the cap is raised or the month ends" */
export function untilLifted(stop: Stop, period: Span): string {
  const noun = periodNoun(period);
  return {
    suspended: 'until the open invoice is paid',
    payment_required: 'until the failed invoice is paid',
    cap: `until the cap is raised or the ${noun} ends`,
    spend_limit: `until we raise the limit or the ${noun} ends`,
    trial_limit: `until the trial or the ${noun} ends`,
  }[stop];
}

export function describeStop(stop: Stop, period: Span): string {
  const usage = stop === 'suspended' ? 'all usage' : 'usage that costs money';
  return `${causeOf(stop)}, so ${usage} is refused ${untilLifted(stop, period)}.`;
}

function causeOf(stop: Stop): string {
  if (stop === 'suspended') return 'Service is suspended';
  if (stop === 'payment_required') return 'An invoice for your usage so far has failed';
  return `Spend has reached the ${LIMIT_NAMES[stop]}`;
}
