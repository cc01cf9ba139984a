import type { Day } from '@/lib/domain/time';

/** An event is all or nothing, so refusals begin a little short of a limit. */
const NEARLY = 0.98;

/**
 * The days that began with a month's limit as good as used up. What they recorded is what was let
 * through, not what was wanted, so the forecast must not learn from them.
 * @param amounts what each of `days` counted toward the limit
 */
export function stoppedDays(
  days: readonly Day[],
  amounts: readonly number[],
  limit: number | null,
): boolean[] {
  let total = 0;
  return days.map((day, index) => {
    if (day.endsWith('-01')) total = 0;
    const stopped = limit !== null && total > 0 && total >= limit * NEARLY;
    total += amounts[index] ?? 0;
    return stopped;
  });
}
