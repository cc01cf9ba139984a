import type { ReactNode } from 'react';
import { ProjectionChart } from '@/components/charts/projection-chart';
import { Badge } from '@/components/ui/badge';
import { Card } from '@/components/ui/card';
import { Stat, StatRow } from '@/components/ui/stat';
import { EmptyState } from '@/components/ui/states';
import type { Tone } from '@/components/ui/tone';
import { exactChargeHint } from '@/components/usage/charge';
import type { SpendForecast } from '@/lib/domain/forecast/forecast';
import { formatCents, formatCharge } from '@/lib/domain/format';
import { centsToDollars, nanosToCents } from '@/lib/domain/money';

function statusOf({ outlook, blocks }: SpendForecast): [label: string, tone: Tone] {
  if (outlook === 'no_limit') return ['No budget set', 'neutral'];
  if (outlook === 'exceeded')
    return blocks ? ['Stopped by cap', 'danger'] : ['Budget reached', 'warning'];
  if (outlook === 'will_exceed')
    return [blocks ? 'Will reach the cap' : 'Will pass the budget', 'warning'];
  return outlook === 'at_risk' ? ['Near the limit', 'accent'] : ['On track', 'success'];
}

export function SpendCard({ spend }: { spend: SpendForecast }): ReactNode {
  const { usedNanos, projectedNanos, lowNanos, highNanos, capCents, blocks } = spend;
  const [status, tone] = statusOf(spend);
  const limitName = blocks ? 'Cap' : 'Budget';
  const dollars = (nanos: bigint): number => centsToDollars(nanosToCents(nanos));
  const points = spend.path.map(({ day, actual, projected, low, high }) =>
    actual === null
      ? { date: day, projected: dollars(projected), low: dollars(low), high: dollars(high) }
      : { date: day, actual: dollars(actual) },
  );
  const passesCap = blocks && spend.uncappedNanos > projectedNanos;
  return (
    <Card
      title="Spend this month"
      description={spend.recommendation}
      action={<Badge tone={tone}>{status}</Badge>}
      footer={
        passesCap &&
        'The dashed line is what your usage would cost. The cap stops it at the red line.'
      }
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
          <Stat
            label={limitName}
            value={capCents === null ? 'None' : formatCents(capCents)}
            hint={
              capCents !== null &&
              `${formatCents(Math.max(0, capCents - nanosToCents(usedNanos)))} left`
            }
          />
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
              capCents === null
                ? undefined
                : { value: centsToDollars(capCents), label: limitName, stops: blocks }
            }
          />
        )}
      </div>
    </Card>
  );
}
