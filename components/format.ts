import { formatDate } from '@/lib/domain/format';
import { dayPeriod, type Day } from '@/lib/domain/period';

/** "Apr 9, 2026" for "2026-04-09". */
export function formatDay(day: Day): string {
  return formatDate(dayPeriod(day).start);
}

/** "Apr 9, 2026, 14:05 UTC" */
export function formatMoment(instant: Date): string {
  return `${formatDate(instant)}, ${instant.toISOString().slice(11, 16)} UTC`;
}

export function formatPercent(percent: number | null): string {
  return percent === null ? '–' : `${percent.toLocaleString('en-US')}%`;
}
