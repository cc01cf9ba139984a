import type { ReactNode } from 'react';
import { Table, type Column } from '@/components/ui/table';
import { formatCents, formatMonth, formatNumber } from '@/lib/domain/format';
import type { Month } from '@/lib/domain/period';
import type { Context } from '@/lib/services/context';
import { explainUsageLine, type LinePart } from '@/lib/services/reports/explain-usage-line';
import { formatDay } from './format';

interface UsageLineProps {
  ctx: Context;
  organizationId: string;
  meterKey: string;
  month: Month;
}

/** A bill's usage line by operation and by day. Each table adds up to the line. */
export async function UsageLineDetails({
  ctx,
  organizationId,
  meterKey,
  month,
}: UsageLineProps): Promise<ReactNode> {
  const line = await explainUsageLine(ctx, organizationId, meterKey, month);
  const figure = (header: string, cell: (part: LinePart) => string): Column<LinePart> => ({
    header,
    cell,
    align: 'right',
    footer: cell(line),
  });
  const figures = [
    figure('Used', ({ units }) => formatNumber(units)),
    figure('Billed', ({ billedUnits }) => formatNumber(billedUnits)),
    figure('Amount', ({ amountCents }) => formatCents(amountCents)),
  ];
  const subject = `${line.meter.name} in ${formatMonth(month)}`;
  // A phone has no room for "Used", and must not lose the amount.
  const frame = 'rounded-lg border text-[13px] @max-md:[&_tr>:nth-child(2)]:hidden';
  return (
    <div className="@container">
      <div className="grid items-start gap-4 @4xl:grid-cols-2">
        <Table
          caption={`${subject}, by operation`}
          className={frame}
          stack={false}
          rows={line.operations}
          rowKey={({ operation }) => operation}
          columns={[{ header: 'Operation', cell: ({ name }) => name, footer: 'Total' }, ...figures]}
        />
        <Table
          caption={`${subject}, by day`}
          className={frame}
          stack={false}
          rows={line.days}
          rowKey={({ day }) => day}
          columns={[
            {
              header: 'Day (UTC)',
              cell: ({ day }) => <span className="whitespace-nowrap">{formatDay(day)}</span>,
              footer: 'Total',
            },
            ...figures,
          ]}
        />
      </div>
    </div>
  );
}
