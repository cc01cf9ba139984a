import type { PreviewBody, SubscribeBody } from '@/lib/api/core/subscription';
import { formatFee, INTERVAL_OF, type Cycle } from '@/lib/domain/billing/subscription';
import { formatCents, formatDate } from '@/lib/domain/format';

const day = (instant: string): string => formatDate(new Date(instant));

function feeFrom(instant: string, fee: { price_cents: number; billing_cycle: Cycle }): string {
  return `From ${day(instant)} you pay ${formatFee(fee.price_cents, INTERVAL_OF[fee.billing_cycle])}.`;
}

export function describeTiming(preview: PreviewBody): string {
  const starts = {
    start: 'Takes effect at once.',
    upgrade: 'Takes effect at once.',
    unchanged: 'This is your current plan.',
    downgrade: `Takes effect on ${day(preview.effective_at)}. You keep your current plan until then, and can undo this.`,
  }[preview.change];
  // What stays planned for the period's end comes before any renewal at this price.
  const renews = !preview.effects.some(
    ({ type }) => type === 'cancellation_stays' || type === 'scheduled_change_stays',
  );
  return renews ? `${starts} ${feeFrom(preview.renews_at, preview)}` : starts;
}

export function confirmLabel(preview: PreviewBody | undefined): string {
  if (preview?.change === 'downgrade') return 'Schedule the change';
  if (preview?.change === 'unchanged') return 'Keep this plan';
  const dueCents = preview && preview.amount_due_cents + preview.also_collected_cents;
  return dueCents ? `Pay ${formatCents(dueCents)} and upgrade` : 'Confirm';
}

/** From what the server did, which may have moved on from the preview. */
export function describeResult(
  name: string,
  answer: Extract<SubscribeBody, { outcome: string }>,
): { title: string; text: string } {
  const { scheduled_change: scheduled, cancel_at: cancelAt, carried_cents: carriedCents } = answer;
  if (answer.outcome === 'scheduled' && scheduled) {
    const text = `You move to ${name} on ${day(scheduled.effective_at)}. Nothing was charged.`;
    return { title: 'The change is scheduled', text };
  }
  const others = answer.also_collected_cents;
  const chargedCents = answer.amount_charged_cents + others;
  const sentences = [
    chargedCents
      ? `We charged ${formatCents(chargedCents)}${others ? `, of which ${formatCents(others)} was for invoices not yet paid` : ''}.`
      : 'Nothing was charged.',
    carriedCents > 0 && `${formatCents(carriedCents)} is added to your next invoice.`,
    cancelAt
      ? `Your plan still ends on ${day(cancelAt)}.`
      : feeFrom(answer.current_period_end, scheduled ?? answer),
  ];
  return { title: `You are on ${name}`, text: sentences.filter(Boolean).join(' ') };
}
