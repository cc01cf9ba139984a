import { dateLabel } from '@/components/charts/format';
import { formatDate } from '@/lib/domain/format';
import { isCalendarMonth } from '@/lib/domain/periods/period';
import { daySpan, type Day, type Span, monthOf } from '@/lib/domain/time';
import type { Trend } from '@/lib/services/insights/reports/get-monthly-report';

/** "Apr 9, 2026" for "2026-04-09". */
export function formatDay(day: Day): string {
  return formatDate(daySpan(day).start);
}

export { formatMoment } from '@/lib/domain/format';

export function formatPercent(percent: number | null): string {
  return percent === null ? '–' : `${percent.toLocaleString('en-US')}%`;
}

/** "+11.5%" or "−7%". Null means that there was nothing before to compare with. */
export function formatTrend({ trendPercent }: Trend): string {
  if (trendPercent === null) return 'New';
  const sign = trendPercent === 0 ? '' : trendPercent < 0 ? '−' : '+';
  return sign + formatPercent(Math.abs(trendPercent));
}

/** A period's key in a chart: its month, or else its start. */
export function periodKey(period: Span): string {
  return isCalendarMonth(period) ? monthOf(period.start) : period.start.toISOString();
}

/** "Apr 2026", or "From Apr 28". */
export function periodLabel(period: Span): string {
  return `${isCalendarMonth(period) ? '' : 'From '}${dateLabel(periodKey(period))}`;
}
