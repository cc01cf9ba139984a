import { requireMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import type { UsagePeriod } from '@/lib/domain/periods/period';
import type { Day } from '@/lib/domain/time';
import { operationName } from '@/lib/domain/reports/operation-name';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import {
  addUp,
  addUpBy,
  daysSoFar,
  ranked,
  readRollups,
} from '@/lib/services/metering/ledger/read-rollups';

export interface DailyUsage {
  meter: Meter;
  period: UsagePeriod;
  units: number;
  /** Every day of the period up to today, with or without usage. */
  days: { day: Day; units: number; chargeNanos: bigint }[];
  /** Most units first. `daily` runs parallel to `days`. */
  operations: { operation: string; name: string; units: number; daily: number[] }[];
}

/** A period by day and operation. For a gauge the figures are changes, and may be negative. */
export async function getDailyUsage(
  ctx: Context,
  organizationId: string,
  meterKey: string,
  period: UsagePeriod,
): Promise<DailyUsage> {
  const meter = requireMeter(await getCatalog(ctx), meterKey);
  const scope = { organizationId, meterKeys: [meterKey], period };
  const rows = await readRollups(ctx, scope, ['day', 'operation']);
  const days = daysSoFar(period, ctx.clock.now(), rows);
  const byDay = addUpBy(rows, ({ day }) => day);
  const cells = new Map(rows.map(({ day, operation, units }) => [day + operation, units]));
  return {
    meter,
    period,
    units: addUp(rows).units,
    days: days.map((day) => ({
      day,
      units: byDay.get(day)?.units ?? 0,
      chargeNanos: byDay.get(day)?.chargeNanos ?? 0n,
    })),
    operations: ranked(addUpBy(rows, ({ operation }) => operation)).map(
      ([operation, { units }]) => ({
        operation,
        name: operationName(meter, operation),
        units,
        daily: days.map((day) => cells.get(day + operation) ?? 0),
      }),
    ),
  };
}
