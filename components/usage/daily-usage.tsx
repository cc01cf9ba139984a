import type { ReactNode } from 'react';
import { BarChart } from '@/components/charts/bar-chart';
import { Card } from '@/components/ui/card';
import { LinkButton } from '@/components/ui/link';
import { EmptyState } from '@/components/ui/states';
import { UrlSelect } from '@/components/ui/url-select';
import { formatNumber } from '@/lib/domain/format';
import { formatPeriod } from '@/lib/domain/periods/period';
import type { DailyUsage } from '@/lib/services/insights/reports/get-daily-usage';

/** The chart has six colours. */
const MAX_SERIES = 6;

export function DailyUsageCard({
  usage,
  operation = '',
}: {
  usage: DailyUsage;
  operation?: string;
}): ReactNode {
  const { meter, days, operations } = usage;
  const period = formatPeriod(usage.period);
  const shown = operation ? operations.filter((each) => each.operation === operation) : operations;
  const groups =
    shown.length > MAX_SERIES
      ? [...shown.slice(0, MAX_SERIES - 1).map((each) => [each]), shown.slice(MAX_SERIES - 1)]
      : shown.map((each) => [each]);
  const total = shown.reduce((sum, { units }) => sum + units, 0);

  const choices = operations.flatMap((each) =>
    each.operation ? { value: each.operation, label: each.name } : [],
  );
  if (operation && shown.length === 0) choices.push({ value: operation, label: operation });
  return (
    <Card
      title={meter.kind === 'gauge' ? 'Change by day' : 'Usage by day'}
      description={`${formatNumber(total)} ${meter.unit} in ${period}`}
      action={
        choices.length > 0 && (
          <UrlSelect
            label="Operation"
            hideLabel
            name="operation"
            value={operation}
            options={[{ value: '', label: 'All operations' }, ...choices]}
            className="w-38 sm:w-48"
          />
        )
      }
    >
      {shown.length === 0 ? (
        <EmptyState
          title={operation ? 'No usage matches this operation' : `No usage in ${period}`}
          action={
            !operation && <LinkButton href="/dashboard/developers">How to send events</LinkButton>
          }
        >
          {operation
            ? 'Choose another operation, or all of them.'
            : 'Events show here as soon as they are accepted.'}
        </EmptyState>
      ) : (
        <BarChart
          label={`${meter.name} by day`}
          height={220}
          series={groups.map((group) =>
            group.length > 1 ? `${group.length} others` : (group[0]?.name ?? ''),
          )}
          rows={days.map(({ day }, index) => ({
            date: day,
            values: groups.map((group) =>
              group.reduce((sum, { daily }) => sum + (daily[index] ?? 0), 0),
            ),
          }))}
        />
      )}
    </Card>
  );
}
