import type { ReactNode } from 'react';
import { shortValue } from '@/components/charts/format';
import { Panel } from '@/components/ui/panel';
import { EmptyState } from '@/components/ui/states';
import { scrollIfLong, Table } from '@/components/ui/table';
import type { MeterForecast } from '@/lib/domain/forecast/forecast';
import type { Estimate } from '@/lib/domain/forecast/project-period';
import { formatNumber } from '@/lib/domain/format';
import { periodNoun } from '@/lib/domain/periods/period';
import type { Context } from '@/lib/services/context';
import { forecastOperations } from '@/lib/services/insights/forecast/forecast-operations';

interface ForecastProps {
  ctx: Context;
  organizationId: string;
  forecast: MeterForecast;
}

/** Renders nothing for a meter that is not monthly, or has no operations. */
export function OperationForecastPanel(props: ForecastProps): ReactNode {
  const { kind, operations, anyOperation, unit } = props.forecast.meter;
  if (kind !== 'monthly' || (operations.length === 0 && !anyOperation)) return null;
  return (
    <Panel
      title="Forecast by operation"
      description={`In ${unit}, at the ${periodNoun(props.forecast.period)}'s end. The range is meant to hold 8 times in 10.`}
      flush
    >
      <Operations {...props} />
    </Panel>
  );
}

async function Operations({ ctx, organizationId, forecast }: ForecastProps): Promise<ReactNode> {
  const operations = await forecastOperations(ctx, organizationId, forecast);
  return (
    <Table
      caption="Forecast for each operation"
      className={scrollIfLong(operations)}
      rows={operations}
      rowKey={({ operation }) => operation}
      empty={
        <EmptyState title="Nothing to forecast yet">
          Operations appear with their first usage.
        </EmptyState>
      }
      columns={[
        {
          header: 'Operation',
          cell: ({ name }) => <span className="font-medium wrap-anywhere">{name}</span>,
          footer: 'All',
        },
        {
          header: 'So far',
          align: 'right',
          cell: ({ used }) => formatNumber(used),
          footer: formatNumber(forecast.used),
        },
        {
          header: 'Projected',
          align: 'right',
          cell: ({ projected }) => formatNumber(projected),
          footer: formatNumber(forecast.projected),
        },
        {
          header: 'Likely range',
          align: 'right',
          cell: (row) => <span className="text-muted">{range(row)}</span>,
          footer: range(forecast),
        },
      ]}
    />
  );
}

function range({ low, high }: Estimate): string {
  return `${shortValue(low, 'count')} to ${shortValue(high, 'count')}`;
}
