'use client';

import { useId, type ReactNode } from 'react';
import { Area, ComposedChart, Line, ReferenceDot, ReferenceLine } from 'recharts';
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

/** Running totals at the end of a UTC day: `actual` up to today, and the rest from today on. */
interface ProjectionPoint {
  date: string;
  actual?: number | null;
  projected?: number | null;
  low?: number | null;
  high?: number | null;
}

interface ProjectionChartProps extends ChartProps {
  points: ProjectionPoint[];
}

const ACCENT = 'var(--color-accent)';
const STILL = { isAnimationActive: false, dot: false, activeDot: false };

/** A limit further above the data than this would flatten the line, so only the legend names it. */
const MAX_LIMIT_TO_PEAK = 8;

export function ProjectionChart({
  points,
  limit,
  kind = 'count',
  ...frame
}: ProjectionChartProps): ReactNode {
  const fadeId = useId();
  const latest = points.findLast(({ actual }) => typeof actual === 'number');
  const projects = points.some(({ projected }) => typeof projected === 'number');
  const peak = Math.max(...points.map(({ actual, high }) => high ?? actual ?? 0));
  const limitInView = limit && (peak === 0 || limit.value <= peak * MAX_LIMIT_TO_PEAK);

  const legend: LegendEntry[] = [{ label: 'So far', color: ACCENT, shape: 'line' }];
  const columns: Column<ProjectionPoint>[] = [
    { header: 'So far', align: 'right', cell: ({ actual }) => fullValue(actual, kind) },
  ];
  if (projects) {
    legend.push(
      { label: 'Projected', color: ACCENT, shape: 'dashed' },
      { label: 'Likely range', color: ACCENT, shape: 'band' },
    );
    const headers = [
      ['projected', 'Projected'],
      ['low', 'Low'],
      ['high', 'High'],
    ] as const;
    for (const [field, header] of headers) {
      columns.push({
        header,
        align: 'right',
        cell: (point) => fullValue(point === latest ? null : point[field], kind),
      });
    }
  }
  if (limit) {
    const label = `${limit.label}: ${fullValue(limit.value, kind)}${limitInView ? '' : ' (above the chart)'}`;
    legend.push({ label, color: limitColor(limit), shape: 'line' });
  }

  // The projection sets out from the last real figure, so that the two lines meet.
  const data = points.map((point) => {
    const { actual, projected, low, high } = point;
    if (point === latest && projects)
      return { ...point, projected: actual, range: [actual, actual] };
    return {
      ...point,
      range: typeof projected === 'number' ? [low ?? projected, high ?? projected] : null,
    };
  });

  return (
    <ChartFrame {...frame} legend={legend} rows={points} columns={columns}>
      <ComposedChart {...CHART_LAYOUT} data={data} aria-label={frame.label}>
        <defs>
          <linearGradient id={fadeId} x2="0" y2="1">
            <stop stopColor={ACCENT} stopOpacity={0.14} />
            <stop offset="1" stopColor={ACCENT} stopOpacity={0} />
          </linearGradient>
        </defs>
        <Guides
          kind={kind}
          rows={points}
          columns={columns}
          cursor="line"
          extent={[peak, limitInView ? limit.value : 0]}
        />
        <Area {...STILL} dataKey="range" stroke="none" fill={ACCENT} fillOpacity={0.18} />
        <Area
          {...STILL}
          dataKey="actual"
          stroke={ACCENT}
          strokeWidth={2}
          fill={`url(#${fadeId})`}
          fillOpacity={1}
        />
        <Line
          {...STILL}
          dataKey="projected"
          stroke={ACCENT}
          strokeWidth={2}
          strokeDasharray="4 4"
        />
        {limitInView && (
          <ReferenceLine y={limit.value} stroke={limitColor(limit)} strokeWidth={1.25} />
        )}
        {latest && (
          <ReferenceDot
            x={latest.date}
            y={latest.actual ?? 0}
            r={4.5}
            fill={ACCENT}
            stroke="var(--color-surface)"
            strokeWidth={2}
          />
        )}
      </ComposedChart>
    </ChartFrame>
  );
}
