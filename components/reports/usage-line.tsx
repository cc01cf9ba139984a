import type { ReactNode } from 'react';
import { dateLabel } from '@/components/charts/format';
import { Table, type Column } from '@/components/ui/table';
import { formatCents, formatNumber } from '@/lib/domain/format';
import { formatPeriod, type PeriodId } from '@/lib/domain/periods/period';
import type { Day } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import {
  explainUsageLine,
  type LinePart,
} from '@/lib/services/insights/reports/explain-usage-line';

interface UsageLineProps {
  ctx: Context;
  organizationId: string;
  meterKey: string;
  /** A period's id. */
  month: PeriodId;
  /** What the bill's line came to. */
  billedCents: number;
}

type DaySpan = LinePart & { first: Day; last: Day };

/** A bill's usage line by operation and by day. Each table adds up to the line. */
export async function UsageLineDetails({
  ctx,
  organizationId,
  meterKey,
  month,
  billedCents,
}: UsageLineProps): Promise<ReactNode> {
  const line = await explainUsageLine(ctx, organizationId, meterKey, month);
  const figure = (header: string, cell: (part: LinePart) => string): Column<LinePart> => ({
    header,
    cell,
    align: 'right',
    footer: cell(line),
  });
  const used = figure('Used', ({ units }) => formatNumber(units));
  const billed = line.billedUnits > 0;
  const figures = billed
    ? [
        { ...used, wideOnly: true },
        figure('Billed', ({ billedUnits }) => formatNumber(billedUnits)),
        figure('Amount', ({ amountCents }) => formatCents(amountCents)),
      ]
    : [used];
  const days = line.days.map(({ day, ...part }) => ({ ...part, first: day, last: day }));
  const subject = `${line.meter.name} in ${formatPeriod(line.period)}`;
  const frame = 'rounded-lg border text-[13px]';
  return (
    <div className="@container">
      {line.amountCents !== billedCents && (
        <p className="mb-3 text-[13px] text-muted">
          Usage was voided or reported late after this bill was made, so these figures come to{' '}
          {formatCents(line.amountCents)}. A later statement has the difference.
        </p>
      )}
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
          rows={billed ? joinUnbilled(days) : days}
          rowKey={({ first }) => first}
          columns={[
            {
              header: 'Day (UTC)',
              cell: ({ first, last }) =>
                first === last ? dateLabel(first) : `${dateLabel(first)} to ${dateLabel(last)}`,
              footer: 'Total',
            },
            ...figures,
          ]}
        />
      </div>
    </div>
  );
}

/** Days in a row with nothing billed become one, so that those that cost money are in view. */
function joinUnbilled(days: DaySpan[]): DaySpan[] {
  const spans: DaySpan[] = [];
  for (const day of days) {
    const previous = spans.at(-1);
    if (previous?.billedUnits === 0 && day.billedUnits === 0) {
      previous.last = day.last;
      previous.units += day.units;
    } else {
      spans.push({ ...day });
    }
  }
  return spans;
}
