import { primaryMeter } from '@/lib/domain/catalog/lookup';
import { monthPeriod, type Period } from '@/lib/domain/period';
import type { Context } from '@/lib/services/context';
import { readAccount } from '@/lib/services/metering/read-account';
import { meterStatus, type MeterStatus } from './list-meters';
import { sumByOperation, type OperationTotal } from './sum-by-operation';

export interface UsageSummary {
  period: Period;
  status: MeterStatus;
  operations: OperationTotal[];
  /** The units that were charged for; on a meter that is not billed, those past the limit. */
  overageUnits: number;
  spendNanos: bigint;
}

/** This month on the catalog's primary meter. */
export async function summarizeUsage(ctx: Context, organizationId: string): Promise<UsageSummary> {
  const account = await readAccount(ctx, organizationId);
  const status = meterStatus(account, primaryMeter(account.catalog));
  const period = monthPeriod(account.month);
  const pastLimit = Math.max(0, status.used - (status.limit ?? Infinity));
  return {
    period,
    status,
    operations: await sumByOperation(ctx, organizationId, status.meter.key, period),
    overageUnits: status.allowance.policy === 'warn' ? pastLimit : status.billedUnits,
    spendNanos: account.spendNanos(account.month),
  };
}
