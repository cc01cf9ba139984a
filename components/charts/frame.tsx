import type { ReactNode } from 'react';
import { CartesianGrid, Tooltip, XAxis, YAxis } from 'recharts';
import { Disclosure } from '@/components/ui/disclosure';
import { Table, type Column } from '@/components/ui/table';
import { axisTicks, dateLabel, shortValue, type ValueKind } from './format';

export interface ChartProps {
  /** Names the chart and its table, such as "Requests by day". */
  label: string;
  kind?: ValueKind;
  height?: number;
  /** `stops` draws it in red, for a limit that cannot be passed. */
  limit?: { value: number; label: string; stops?: boolean };
}

export function limitColor(limit: ChartProps['limit']): string {
  return limit?.stops ? 'var(--color-danger)' : 'var(--color-muted)';
}

export interface LegendEntry {
  label: string;
  color: string;
  shape: 'block' | 'band' | 'line' | 'dashed';
}

interface Dated {
  /** A UTC day, "2026-04-02", or month, "2026-04". */
  date: string;
}

const SWATCHES = {
  block: 'size-2.5 rounded-xs bg-current',
  band: 'h-2.5 w-4 rounded-xs bg-current opacity-20',
  line: 'w-4 border-t-2 border-current',
  dashed: 'w-4 border-t-2 border-dashed border-current',
};

interface FrameProps<Row> extends ChartProps {
  legend: LegendEntry[];
  rows: Row[];
  columns: Column<Row>[];
  children: ReactNode;
}

/** Holds the chart's height before it is drawn, and gives its numbers as a table. */
export function ChartFrame<Row extends Dated>(props: FrameProps<Row>): ReactNode {
  const { label, height = 260, legend, rows, columns, children } = props;
  const dateColumn: Column<Row> = {
    header: 'Date (UTC)',
    cell: ({ date }) => <span className="whitespace-nowrap">{dateLabel(date)}</span>,
  };
  return (
    <figure aria-label={label} className="min-w-0">
      {legend.length > 1 && (
        <ul className="mb-3 flex flex-wrap gap-x-4 gap-y-1 text-xs text-muted">
          {legend.map((entry, index) => (
            <li key={index} className="flex max-w-full items-center gap-1.5">
              <span
                className={`shrink-0 ${SWATCHES[entry.shape]}`}
                style={{ color: entry.color }}
              />
              <span className="truncate">{entry.label}</span>
            </li>
          ))}
        </ul>
      )}
      <div style={{ height }} className="tabular-nums [&_g]:outline-none">
        {children}
      </div>
      <Disclosure
        className="mt-2"
        summary={<span className="text-xs text-muted">Show as a table</span>}
      >
        <Table
          caption={label}
          stack={false}
          scrolls
          rows={rows}
          columns={[dateColumn, ...columns]}
          // The dates stay in sight too, while the figures scroll sideways.
          className="max-h-80 rounded-lg border text-[13px] [&_th:first-child]:z-2 [&_tr>:first-child]:sticky [&_tr>:first-child]:left-0 [&_tr>:first-child]:bg-surface"
        />
      </Disclosure>
    </figure>
  );
}

export const CHART_LAYOUT = {
  responsive: true,
  width: '100%',
  height: '100%',
  margin: { top: 10, right: 20, bottom: 0, left: 0 },
} as const;

const QUIET_AXIS = {
  axisLine: false,
  tickLine: false,
  tick: { fill: 'var(--color-muted)', fontSize: 11 },
};

interface GuidesProps<Row> {
  kind: ValueKind;
  rows: Row[];
  columns: Column<Row>[];
  cursor: 'line' | 'band';
  /** Every value that the axis must reach. */
  extent: number[];
}

/** The grid, both axes, and a tooltip that shows the table's row for the date under the pointer. */
export function Guides<Row extends Dated>({
  kind,
  rows,
  columns,
  cursor,
  extent,
}: GuidesProps<Row>): ReactNode {
  const ticks = axisTicks(extent, kind);
  return (
    <>
      <CartesianGrid vertical={false} stroke="var(--color-line)" />
      <XAxis
        {...QUIET_AXIS}
        dataKey="date"
        tickFormatter={dateLabel}
        interval="preserveStartEnd"
        minTickGap={28}
        tickMargin={6}
      />
      <YAxis
        {...QUIET_AXIS}
        width={48}
        interval={0}
        ticks={ticks}
        domain={[ticks[0] ?? 0, ticks.at(-1) ?? 1]}
        tickFormatter={(value: number) => shortValue(value, kind)}
      />
      <Tooltip
        isAnimationActive={false}
        cursor={
          cursor === 'line'
            ? { stroke: 'var(--color-line-strong)' }
            : { fill: 'var(--color-subtle)' }
        }
        content={({ active, label }) => {
          const row = rows.find(({ date }) => date === label);
          return active && row ? <RowSummary row={row} columns={columns} /> : null;
        }}
      />
    </>
  );
}

function RowSummary<Row extends Dated>({
  row,
  columns,
}: {
  row: Row;
  columns: Column<Row>[];
}): ReactNode {
  return (
    <div
      role="status"
      className="max-w-64 rounded-lg border bg-surface px-3 py-2 text-xs shadow-overlay"
    >
      <p className="mb-1 font-semibold">{dateLabel(row.date)}</p>
      {columns.map(({ header, cell }, index) => {
        const value = cell(row);
        return (
          value !== '–' && (
            <p key={index} className="flex justify-between gap-5 py-px">
              <span className="truncate text-muted">{header}</span>
              <span className="font-medium whitespace-nowrap">{value}</span>
            </p>
          )
        );
      })}
    </div>
  );
}
