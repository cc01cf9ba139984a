import type { ReactNode } from 'react';
import { ProjectionChart } from '@/components/charts/projection-chart';
import { Badge } from '@/components/ui/badge';
import { Card } from '@/components/ui/card';
import { Stat, StatRow } from '@/components/ui/stat';
import { EmptyState } from '@/components/ui/states';
import type { Tone } from '@/components/ui/tone';
import { exactChargeHint } from '@/components/usage/charge';
import { STOP_LABELS } from '@/components/usage/meter-status';
import type { SpendForecast } from '@/lib/domain/forecast/forecast';
import { leadingLimit, type SpendLimit } from '@/lib/domain/forecast/project-spend';
import { formatCents, formatCharge } from '@/lib/domain/format';
import type { Stop } from '@/lib/domain/metering/stops';
import { centsToDollars, nanosToCents } from '@/lib/domain/money';
import { periodNoun } from '@/lib/domain/periods/period';
import { LIMIT_NAMES } from '@/lib/domain/portal/describe-stop';

function statusOf(stop: Stop | null, limit: SpendLimit | null): [label: string, tone: Tone] {
  if (stop) return [STOP_LABELS[stop], 'danger'];
  if (!limit) return ['No budget set', 'neutral'];
  const name = LIMIT_NAMES[limit.kind];
  if (limit.outlook === 'exceeded') return ['Budget reached', 'warning'];
  if (limit.outlook === 'will_exceed')
    return [`Will ${limit.kind === 'budget' ? 'pass' : 'reach'} the ${name}`, 'warning'];
  return limit.outlook === 'at_risk'
    ? [`Could reach the ${name}`, 'accent']
    : ['On track', 'success'];
}

function titleOf({ kind }: SpendLimit): string {
  return LIMIT_NAMES[kind].replace(/^./, (letter) => letter.toUpperCase());
}

export function SpendCard({ spend }: { spend: SpendForecast }): ReactNode {
  const { usedNanos, projectedNanos, lowNanos, highNanos, budget, spendLimit, period } = spend;
  const limit = leadingLimit(spend);
  const [status, tone] = statusOf(spend.stop, limit);
  const limitStat = (own: SpendLimit): ReactNode => (
    <Stat
      label={titleOf(own)}
      value={formatCents(own.cents)}
      hint={`${formatCents(Math.max(0, own.cents - nanosToCents(usedNanos)))} left`}
    />
  );
  const dollars = (nanos: bigint): number => centsToDollars(nanosToCents(nanos));
  const points = spend.path.map(({ day, actual, projected, low, high }) =>
    actual === null
      ? { date: day, projected: dollars(projected), low: dollars(low), high: dollars(high) }
      : { date: day, actual: dollars(actual) },
  );
  const blocking = limit && limit.kind !== 'budget' && spend.uncappedNanos > projectedNanos;
  const notes = [
    blocking &&
      `The dashed line is what your usage would cost. The ${LIMIT_NAMES[limit.kind]} stops it at the red line.`,
    spendLimit &&
      `We have set a ${LIMIT_NAMES[spendLimit.kind]} of ${formatCents(spendLimit.cents)} for your organization, and a higher cap does not lift it.`,
  ];

  return (
    <Card
      title={`Spend this ${periodNoun(period)}`}
      description={spend.recommendation}
      action={<Badge tone={tone}>{status}</Badge>}
      footer={notes.filter(Boolean).join(' ') || undefined}
    >
      <div className="space-y-6">
        <StatRow>
          <Stat
            label="Spent so far"
            value={formatCharge(usedNanos)}
            hint={exactChargeHint(usedNanos)}
          />
          <Stat
            label="Projected"
            value={formatCharge(projectedNanos)}
            hint={
              lowNanos < highNanos &&
              `Likely ${formatCharge(lowNanos)} to ${formatCharge(highNanos)}`
            }
          />
          {budget ? limitStat(budget) : <Stat label="Budget" value="None" />}
          {spendLimit && limitStat(spendLimit)}
        </StatRow>
        {highNanos === 0n ? (
          <EmptyState title="No usage charges">
            Only usage past an allowance that your plan bills for counts as spend.
          </EmptyState>
        ) : (
          <ProjectionChart
            label="Spend, running total"
            kind="usd"
            points={points}
            limit={
              limit
                ? {
                    value: centsToDollars(limit.cents),
                    label: titleOf(limit),
                    stops: limit.kind !== 'budget',
                  }
                : undefined
            }
          />
        )}
      </div>
    </Card>
  );
}
