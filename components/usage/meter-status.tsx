import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';
import { hrefWith } from '@/components/ui/href-with';
import { Link } from '@/components/ui/link';
import { Progress } from '@/components/ui/progress';
import type { Tone } from '@/components/ui/tone';
import { formatNumber } from '@/lib/domain/format';
import type { Stop } from '@/lib/domain/metering/stops';
import type { MeterState, RankedMeter } from '@/lib/domain/portal/urgency';

export const STOP_LABELS: Record<Stop, string> = {
  suspended: 'Suspended',
  payment_required: 'Payment needed',
  cap: 'Stopped by cap',
  spend_limit: 'Stopped by limit',
  trial_limit: 'Stopped by limit',
};

const LOOKS: Record<MeterState, { label: string; tone: Tone }> = {
  suspended: { label: STOP_LABELS.suspended, tone: 'danger' },
  refused: { label: 'Limit reached', tone: 'danger' },
  capped: { label: STOP_LABELS.cap, tone: 'danger' },
  will_stop: { label: 'Running out', tone: 'warning' },
  over: { label: 'Over allowance', tone: 'warning' },
  will_pass: { label: 'Will pass allowance', tone: 'warning' },
  billed: { label: 'Extra is billed', tone: 'accent' },
  close: { label: 'Near the limit', tone: 'accent' },
  may_pass: { label: 'Could run out', tone: 'accent' },
  on_track: { label: 'On track', tone: 'success' },
  pay_per_use: { label: 'Pay per use', tone: 'neutral' },
  unlimited: { label: 'Unlimited', tone: 'neutral' },
  not_included: { label: 'Not in your plan', tone: 'neutral' },
};

export function MeterBadge({ forecast: { state, stop } }: { forecast: RankedMeter }): ReactNode {
  const { tone, label } = LOOKS[state];
  return <Badge tone={tone}>{state === 'capped' && stop ? STOP_LABELS[stop] : label}</Badge>;
}

const OUTGROWN: MeterState[] = ['refused', 'will_stop', 'over', 'will_pass', 'not_included'];

/** The way to the page that mends a meter's state, if it needs mending. */
export function MeterRemedy({ forecast }: { forecast: RankedMeter }): ReactNode {
  const remedy = remedyOf(forecast);
  return (
    remedy && (
      <Link className="link whitespace-nowrap" href={`/dashboard/${remedy.page}`}>
        {remedy.label}
      </Link>
    )
  );
}

function remedyOf({
  state,
  stop,
  refusedTooLarge,
}: RankedMeter): { page: string; label: string } | undefined {
  if (stop === 'suspended' || stop === 'payment_required')
    return { page: 'invoices', label: 'Pay the invoice' };
  if (stop) return { page: 'budget', label: 'Open the budget' };
  return OUTGROWN.includes(state) || refusedTooLarge
    ? { page: 'plan', label: 'Compare plans' }
    : undefined;
}

export function MeterProgress({ meter, state, used, projected, reach }: RankedMeter): ReactNode {
  if (!reach) return <div className="h-1.5 rounded-full border border-dashed border-line-strong" />;
  const { tone } = LOOKS[state];
  return (
    <Progress
      label={`${meter.name} allowance used`}
      value={used}
      max={reach}
      projected={projected}
      tone={tone === 'success' ? 'accent' : tone}
    />
  );
}

/** "12 of 50 messages today" */
export function usedOfLimit({ meter, used, limit, reach }: RankedMeter): string {
  if (reach !== null && reach !== limit) {
    return `${formatNumber(used)} ${meter.unit} used, ${formatNumber(Math.max(0, reach - used))} left`;
  }

  const of = limit ? ` of ${formatNumber(limit)}` : '';
  return `${formatNumber(used)}${of} ${meter.unit}${meter.kind === 'daily' ? ' today' : ''}`;
}

export function usageHref(meterKey: string, month?: string): string {
  return hrefWith('/dashboard/usage', { meter: meterKey, month });
}
