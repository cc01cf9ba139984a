'use client';

import type { ReactNode } from 'react';
import { Bar, BarChart as Chart, BarStack, ReferenceLine } from 'recharts';
import type { Column } from '@/components/ui/table';
import { fullValue } from './format';
import {
  CHART_LAYOUT,
  ChartFrame,
  Guides,
  limitColor,
  type ChartProps,
  type LegendEntry,
} from './frame';

/** A UTC day ("2026-04-02") or month ("2026-04"), with one value for each series. */
interface BarRow {
  date: string;
  values: number[];
}

interface BarChartProps extends ChartProps {
  /** Names, in the order of each row's values. There are six colours. */
  series: string[];
  rows: BarRow[];
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export function BarChart({
  series,
  rows,
  limit,
  kind = 'count',
  ...frame
}: BarChartProps): ReactNode {
  const colorOf = (index: number): string => `var(--color-series-${(index % 6) + 1})`;
  const legend = series.map((label, index): LegendEntry => ({
    label,
    color: colorOf(index),
    shape: 'block',
  }));
  if (limit) {
    legend.push({
      label: `${limit.label}: ${fullValue(limit.value, kind)}`,
      color: limitColor(limit),
      shape: 'line',
    });
  }
  const columns = series.map((header, index): Column<BarRow> => ({
    header,
    align: 'right',
    cell: ({ values }) => fullValue(values[index] ?? 0, kind),
  }));
  if (series.length > 1) {
    columns.push({
      header: 'Total',
      align: 'right',
      cell: ({ values }) => fullValue(sum(values), kind),
    });
  }
  // Gains stack upwards and losses downwards.
  const extent = rows.flatMap(({ values }) => [
    sum(values.filter((value) => value > 0)),
    sum(values.filter((value) => value < 0)),
  ]);
  if (limit) extent.push(limit.value);
  return (
    <ChartFrame {...frame} legend={legend} rows={rows} columns={columns}>
      <Chart
        {...CHART_LAYOUT}
        data={rows}
        aria-label={frame.label}
        barCategoryGap="18%"
        stackOffset="sign"
      >
        <Guides kind={kind} rows={rows} columns={columns} cursor="band" extent={extent} />
        <BarStack radius={[3, 3, 0, 0]}>
          {series.map((name, index) => (
            <Bar
              key={index}
              name={name}
              dataKey={({ values }: BarRow) => values[index] ?? 0}
              fill={colorOf(index)}
              maxBarSize={36}
              isAnimationActive={false}
            />
          ))}
        </BarStack>
        {limit && <ReferenceLine y={limit.value} stroke={limitColor(limit)} />}
      </Chart>
    </ChartFrame>
  );
}
