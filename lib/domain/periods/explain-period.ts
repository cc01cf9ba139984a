import { formatMoment } from '@/lib/domain/format';
import { addMonthsTo, type Span } from '@/lib/domain/time';
import { isCalendarMonth } from './period';

/** Whether a move between the two kinds of period has left it less than a month. */
function isCutShort({ start, end }: Span): boolean {
  return end < addMonthsTo(start, 1);
}

/** Why a period is not a calendar month. Undefined when it is one. */
export function explainPeriod(period: Span): string | undefined {
  if (isCalendarMonth(period)) return undefined;
  const reason = isCutShort(period)
    ? 'is shorter than a month because your plan changed the day from which usage counts'
    : 'counts from the day on which your subscription began';
  return `This usage period ${reason}: it runs from ${formatMoment(period.start)} to ${formatMoment(period.end)}.`;
}
