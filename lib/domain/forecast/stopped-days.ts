import { NEARLY } from '@/lib/domain/metering/stops';
import type { PeriodId } from '@/lib/domain/periods/period';

/**
 * The days that began with a period's limit as good as used up. What they recorded is what was let
 * through, not what was wanted, so the forecast must not learn from them.
 * @param periodIds for each day, the period in which it ended
 * @param amounts what each day counted toward that period's limit
 */
export function stoppedDays(
  periodIds: readonly PeriodId[],
  amounts: readonly number[],
  limitIn: (periodId: PeriodId) => number | null,
): boolean[] {
  let total = 0;
  return periodIds.map((periodId, index) => {
    if (periodId !== periodIds[index - 1]) total = 0;
    const limit = limitIn(periodId);
    const stopped = limit !== null && total > 0 && total >= limit * NEARLY;
    total += amounts[index] ?? 0;
    return stopped;
  });
}
