import { requireMeter } from '@/lib/domain/catalog/lookup';
import { LEVEL } from '@/lib/domain/metering/buckets';
import type { UsagePeriod } from '@/lib/domain/periods/period';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { readTimeline } from '@/lib/services/metering/periods/read-periods';

export const HISTORY_MONTHS = 24;

export interface PeriodTotal {
  period: UsagePeriod;
  /** For a gauge, its level at the period's end. */
  units: number;
  billedUnits: number;
  chargeNanos: bigint;
}

/** One entry for each of the last `count` periods, this one first, with or without usage. */
export async function getUsageHistory(
  ctx: Context,
  organizationId: string,
  meterKey: string,
  count = HISTORY_MONTHS,
): Promise<PeriodTotal[]> {
  const meter = requireMeter(await getCatalog(ctx), meterKey);
  const timeline = await readTimeline(ctx.db, organizationId);
  const periods = timeline.back(timeline.at(ctx.clock.now()), count);
  const counters = await ctx.db.usageCounter.findMany({
    where: { organizationId, meterKey, bucket: { in: [...periods.map(({ id }) => id), LEVEL] } },
  });
  const byPeriod = new Map(counters.map((counter) => [counter.bucket, counter]));
  let level = Number(byPeriod.get(LEVEL)?.units ?? 0);
  return periods.map((period) => {
    const counter = byPeriod.get(period.id);
    const change = Number(counter?.units ?? 0);
    const units = meter.kind === 'gauge' ? level : change;
    level -= change;
    return {
      period,
      units,
      billedUnits: Number(counter?.billedUnits ?? 0),
      chargeNanos: counter?.chargeNanos ?? 0n,
    };
  });
}
