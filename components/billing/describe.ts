import type { Tone } from '@/components/ui/tone';
import { describeTerms, type Card } from '@/lib/domain/billing/subscription';
import { formatDate } from '@/lib/domain/format';
import type { SubscriptionView } from '@/lib/services/billing/subscription/get-subscription';

export const BILLING_API = '/api/v1/billing';

/** The card on the plan page that shows what a change has done. */
export const CURRENT_PLAN_ID = 'current-plan';

/** "Visa ending in 4242" */
export function describeCard({ type, brand, last4 }: Card): string {
  const name = (brand ?? type).replaceAll('_', ' ');
  return name.charAt(0).toUpperCase() + name.slice(1) + (last4 ? ` ending in ${last4}` : '');
}

export interface Standing {
  label: string;
  tone: Tone;
  /** What happens next, and when. */
  sentence: string;
}

export function standingOf(view: SubscriptionView): Standing {
  const { status, cancelAt, scheduledChange, span } = view;
  const end = formatDate(span.end);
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
