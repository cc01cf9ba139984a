import type { Tone } from '@/components/ui/tone';
import { CYCLE_OF, type Card, type Interval } from '@/lib/domain/billing/subscription';
import { formatCents, formatDate, formatNumber } from '@/lib/domain/format';
import type {
  SubscriptionView,
  UpcomingPurchase,
} from '@/lib/services/billing/subscription/get-subscription';

export const BILLING_API = '/api/v1/billing';

/** The card on the plan page that shows what a change has done. */
export const CURRENT_PLAN_ID = 'current-plan';

/** "$49.00 a month" */
export function formatFee(cents: number, interval: Interval): string {
  return `${formatCents(cents)} a ${interval}`;
}

/** "Visa ending in 4242" */
export function describeCard({ type, brand, last4 }: Card): string {
  const name = (brand ?? type).replaceAll('_', ' ');
  return name.charAt(0).toUpperCase() + name.slice(1) + (last4 ? ` ending in ${last4}` : '');
}

/** "Team (annual, 5 seats)" */
export function describeTerms(
  purchase: Pick<UpcomingPurchase, 'planName' | 'interval' | 'seats'>,
): string {
  const seats = purchase.seats > 1 ? `, ${formatNumber(purchase.seats)} seats` : '';
  return `${purchase.planName} (${CYCLE_OF[purchase.interval]}${seats})`;
}

export interface Standing {
  label: string;
  tone: Tone;
  /** What happens next, and when. */
  sentence: string;
}

export function standingOf(view: SubscriptionView): Standing {
  const { status, cancelAt, scheduledChange, period } = view;
  const end = formatDate(period.end);
  const say = (label: string, tone: Tone, sentence: string): Standing => ({
    label,
    tone,
    sentence,
  });
  if (view.suspended) return say('Suspended', 'danger', 'Service resumes once you have paid.');
  if (view.managed) return say('Managed', 'accent', 'We manage this plan for you.');
  if (!view.subscribed) return say('Active', 'success', 'There is no subscription to pay for.');
  if (status === 'past_due') return say('Past due', 'warning', 'The last renewal is unpaid.');
  if (cancelAt) return say('Cancelled', 'warning', `Your plan ends on ${formatDate(cancelAt)}.`);
  const next = scheduledChange && `Changes to ${describeTerms(scheduledChange)} on ${end}.`;
  if (status === 'trialing') return say('Trial', 'accent', next ?? `Your trial ends on ${end}.`);
  const renews = view.priceCents > 0 ? `Renews on ${end}.` : 'Usage is billed after each month.';
  return say('Active', 'success', next ?? renews);
}
