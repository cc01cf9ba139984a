import { formatDate } from '@/lib/domain/format';
import { daySpan, type Day } from '@/lib/domain/time';
import type { Trend } from '@/lib/services/insights/reports/get-monthly-report';

/** "Apr 9, 2026" for "2026-04-09". */
export function formatDay(day: Day): string {
  return formatDate(daySpan(day).start);
}

/** "Apr 9, 2026, 14:05 UTC" */
export function formatMoment(instant: Date): string {
  return `${formatDate(instant)}, ${instant.toISOString().slice(11, 16)} UTC`;
}

export function formatPercent(percent: number | null): string {
  return percent === null ? '–' : `${percent.toLocaleString('en-US')}%`;
}

/** "+11.5%" or "−7%". Null means that there was nothing before to compare with. */
export function formatTrend({ trendPercent }: Trend): string {
  if (trendPercent === null) return 'New';
  const sign = trendPercent === 0 ? '' : trendPercent < 0 ? '−' : '+';
  return sign + formatPercent(Math.abs(trendPercent));
}
