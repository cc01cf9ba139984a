import { primaryMeter } from '@/lib/domain/catalog/lookup';
import { type Span } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import { readBook } from '@/lib/services/metering/read-book';
import { meterStatus, type MeterStatus } from '@/lib/services/metering/list-meters';
import { sumByOperation, type OperationTotal } from './sum-by-operation';

export interface UsageSummary {
  period: Span;
  status: MeterStatus;
  operations: OperationTotal[];
  /** The units that were charged for; on a meter that is not billed, those past the limit. */
  overageUnits: number;
  spendNanos: bigint;
}

/** This period on the catalog's primary meter. */
export async function summarizeUsage(ctx: Context, organizationId: string): Promise<UsageSummary> {
  const book = await readBook(ctx, organizationId);
  const status = meterStatus(book, primaryMeter(book.catalog));
  const { period } = book;
  const pastLimit = Math.max(0, status.used - (status.reach ?? Infinity));
  return {
    period,
    status,
    operations: await sumByOperation(ctx, organizationId, status.meter.key, period),
    overageUnits: status.allowance.policy === 'warn' ? pastLimit : status.billedUnits,
    spendNanos: book.spendNanos(),
  };
}
