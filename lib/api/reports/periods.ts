import { z } from 'zod';
import type { PeriodId } from '@/lib/domain/periods/period';
import { isoSeconds, type Month } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import { readTimeline } from '@/lib/services/metering/periods/read-periods';

/** This family names a period's last second, where the rest of Headroom names the next one. */
export function lastSecond(end: Date): string {
  return isoSeconds(new Date(end.getTime() - 1000));
}

export const monthParamsSchema = z
  .object({
    year: z.coerce.number().int().min(1970).max(2999),
    month: z.coerce.number().int().min(1).max(12),
  })
  .transform(({ year, month }): Month => `${year}-${String(month).padStart(2, '0')}`);

export function presentMonth(key: Month): { year: number; month: number } {
  return { year: Number(key.slice(0, 4)), month: Number(key.slice(5)) };
}

/** This family has only a year and a month, which stand for the last period that begins in them. */
export async function periodIdOf(
  ctx: Context,
  organizationId: string,
  month: Month,
): Promise<PeriodId> {
  return (await readTimeline(ctx.db, organizationId)).lastBeginningIn(month).id;
}
