import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';
import { hrefWith } from '@/components/ui/href-with';
import { Link } from '@/components/ui/link';
import { Progress } from '@/components/ui/progress';
import type { Tone } from '@/components/ui/tone';
import { formatNumber } from '@/lib/domain/format';
import type { MeterState, RankedMeter } from '@/lib/domain/portal/urgency';

const LOOKS: Record<MeterState, { label: string; tone: Tone }> = {
  refused: { label: 'Limit reached', tone: 'danger' },
  capped: { label: 'Stopped by cap', tone: 'danger' },
  will_stop: { label: 'Running out', tone: 'warning' },
  over: { label: 'Over allowance', tone: 'warning' },
  will_pass: { label: 'Will pass allowance', tone: 'warning' },
  billed: { label: 'Extra is billed', tone: 'accent' },
  close: { label: 'Near the limit', tone: 'accent' },
  on_track: { label: 'On track', tone: 'success' },
  pay_per_use: { label: 'Pay per use', tone: 'neutral' },
  unlimited: { label: 'Unlimited', tone: 'neutral' },
  not_included: { label: 'Not in your plan', tone: 'neutral' },
};

export function MeterBadge({ state }: { state: MeterState }): ReactNode {
  return <Badge tone={LOOKS[state].tone}>{LOOKS[state].label}</Badge>;
}

const OUTGROWN: MeterState[] = ['refused', 'will_stop', 'over', 'will_pass', 'not_included'];

/** The way to the page that mends a meter's state, if it needs mending. */
export function MeterRemedy({ state }: { state: MeterState }): ReactNode {
  const capped = state === 'capped';
  if (!capped && !OUTGROWN.includes(state)) return null;
  return (
    <Link
      className="link whitespace-nowrap"
      href={capped ? '/dashboard/budget' : '/dashboard/plan'}
    >
      {capped ? 'Open the budget' : 'Compare plans'}
    </Link>
  );
}

export function MeterProgress({ meter, state, used, projected, limit }: RankedMeter): ReactNode {
  if (!limit) return <div className="h-1.5 rounded-full border border-dashed border-line-strong" />;
  const { tone } = LOOKS[state];
  return (
    <Progress
      label={`${meter.name} allowance used`}
      value={used}
      max={limit}
      projected={projected}
      tone={tone === 'success' ? 'accent' : tone}
    />
  );
}

/** "12 of 50 messages today" */
export function usedOfLimit({ meter, used, limit }: RankedMeter): string {
  const of = limit ? ` of ${formatNumber(limit)}` : '';
  return `${formatNumber(used)}${of} ${meter.unit}${meter.kind === 'daily' ? ' today' : ''}`;
}

export function usageHref(meterKey: string, month?: string): string {
  return hrefWith('/dashboard/usage', { meter: meterKey, month });
}
