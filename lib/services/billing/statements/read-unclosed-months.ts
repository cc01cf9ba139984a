import type { MonthCounter } from '@/lib/domain/billing/statement';
import type { Month } from '@/lib/domain/time';
import { getOrCreate } from '@/lib/domain/records';
import type { Transaction } from '@/lib/infra/database/types';

/** The counters of each month before `before` that has usage and no statement, oldest first. */
export async function readUnclosedMonths(
  db: Transaction,
  organizationId: string,
  before: Month,
): Promise<Map<Month, MonthCounter[]>> {
  const rows = await db.$queryRaw<(MonthCounter & { month: Month })[]>`
    SELECT period AS month, meter_key AS "meterKey", units, billed_units AS "billedUnits",
      charge_nanos AS "chargeNanos"
    FROM usage_counters c
    WHERE organization_id = ${organizationId} AND period LIKE '____-__' AND period < ${before}
      AND NOT EXISTS (
        SELECT FROM statements s WHERE s.organization_id = c.organization_id AND s.month = c.period)
    ORDER BY period`;
  const months = new Map<Month, MonthCounter[]>();
  for (const { month, ...counter } of rows) getOrCreate(months, month, () => []).push(counter);
  return months;
}
