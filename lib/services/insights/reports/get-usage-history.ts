import { requireMeter } from '@/lib/domain/catalog/lookup';
import { LEVEL } from '@/lib/domain/metering/buckets';
import { addMonths, monthOf, type Month } from '@/lib/domain/time';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';

export const HISTORY_MONTHS = 24;

export interface MonthTotal {
  month: Month;
  /** For a gauge, its level at the month's end. */
  units: number;
  billedUnits: number;
  chargeNanos: bigint;
}

/** One entry for each of the last `count` months, this one first, with or without usage. */
export async function getUsageHistory(
  ctx: Context,
  organizationId: string,
  meterKey: string,
  count = HISTORY_MONTHS,
): Promise<MonthTotal[]> {
  const meter = requireMeter(await getCatalog(ctx), meterKey);
  const thisMonth = monthOf(ctx.clock.now());
  const months = Array.from({ length: count }, (_, back) => addMonths(thisMonth, -back));
  const counters = await ctx.db.usageCounter.findMany({
    where: { organizationId, meterKey, bucket: { in: [...months, LEVEL] } },
  });
  const byPeriod = new Map(counters.map((counter) => [counter.bucket, counter]));
  let level = Number(byPeriod.get(LEVEL)?.units ?? 0);
  return months.map((month) => {
    const counter = byPeriod.get(month);
    const change = Number(counter?.units ?? 0);
    const units = meter.kind === 'gauge' ? level : change;
    level -= change;
    return {
      month,
      units,
      billedUnits: Number(counter?.billedUnits ?? 0),
      chargeNanos: counter?.chargeNanos ?? 0n,
    };
  });
}
