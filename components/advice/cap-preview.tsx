import type { ReactNode } from 'react';
import { formatDay } from '@/components/format';
import { Badge } from '@/components/ui/badge';
import type { Tone } from '@/components/ui/tone';
import { previewCap, type CapFacts, type CapTrial } from '@/lib/domain/advice/preview-cap';
import { formatCharge, formatDate, formatCents } from '@/lib/domain/format';
import { formatPeriod, periodNoun } from '@/lib/domain/periods/period';

interface CapPreviewProps {
  /** Null while nothing valid is typed. */
  capCents: number | null;
  /** Whether the cap refuses usage, or only alerts. */
  blocks: boolean;
  facts: CapFacts;
}

interface Verdict {
  tone: Tone;
  badge: string;
  text: string;
}

export function CapPreview({ capCents, blocks, facts }: CapPreviewProps): ReactNode {
  const noun = periodNoun(facts.period);
  const trial =
    capCents && Number.isSafeInteger(capCents) && capCents > 0
      ? previewCap(facts, capCents)
      : undefined;
  return (
    <div
      role="status"
      aria-label="What this cap would do"
      className="rounded-lg border bg-canvas px-4 py-3"
    >
      {trial ? (
        <dl className="grid grid-cols-1 gap-3">
          <Line label={formatPeriod(facts.last.period)} {...lastVerdict(trial, blocks)} />
          <Line label={`This ${noun}`} {...runningVerdict(trial, blocks)} />
        </dl>
      ) : (
        <p className="text-muted">
          Type an amount to see what it would have done last {noun}, and may do in this one.
        </p>
      )}
    </div>
  );
}

function Line({ label, tone, badge, text }: Verdict & { label: string }): ReactNode {
  return (
    <div>
      <dt className="flex flex-wrap items-center gap-x-2 font-medium">
        {label} <Badge tone={tone}>{badge}</Badge>
      </dt>
      <dd className="mt-0.5 text-muted">{text}</dd>
    </div>
  );
}

function lastVerdict({ last }: CapTrial, blocks: boolean): Verdict {
  if (!last) return { tone: 'neutral', badge: 'No usage', text: 'There is nothing to try it on.' };
  const total = `At your current terms, the ${periodNoun(last.period)}'s usage comes to ${formatCharge(last.spendNanos)}.`;
  const { passedOn, cutShort } = last;
  const stop =
    cutShort &&
    `A limit of ${formatCents(cutShort.cents)} refused usage on ${formatDay(cutShort.day)}, so more was wanted.`;
  if (!passedOn && stop)
    return { tone: 'warning', badge: 'May be too low', text: `${total} ${stop}` };
  if (!passedOn) return { tone: 'success', badge: 'Enough', text: total };
  const effect = blocks ? 'stopped billed usage' : 'been passed';
  const text = `It would have ${effect} on ${formatDay(passedOn)}. ${total} ${stop ?? ''}`;
  return { tone: 'warning', badge: 'Too low', text };
}

function runningVerdict({ running }: CapTrial, blocks: boolean): Verdict {
  const { outlook, spendNanos, projectedNanos, reachedAt, earliestAt, refusedOn } = running;
  const tone = blocks ? 'danger' : 'warning';
  const forecast = `The forecast is ${formatCharge(projectedNanos)}.`;
  if (outlook === 'exceeded') {
    const effect = blocks ? ', so billed usage stops at once' : '';
    return {
      tone,
      badge: 'Already reached',
      text: `${formatCharge(spendNanos)} is already spent${effect}.`,
    };
  }
  if (refusedOn) {
    return {
      tone,
      badge: 'Too low',
      text: `Usage that would have passed it was refused on ${formatDay(refusedOn)}. ${forecast}`,
    };
  }
  if (reachedAt) {
    const effect = blocks ? 'stop billed usage' : 'be passed';
    return {
      tone,
      badge: 'Too low',
      text: `It is likely to ${effect} around ${formatDate(reachedAt)}. ${forecast}`,
    };
  }
  if (!earliestAt) return { tone: 'success', badge: 'Enough', text: forecast };
  return {
    tone: 'warning',
    badge: 'Close',
    text: `${forecast} Heavier use could reach it from ${formatDate(earliestAt)}.`,
  };
}
