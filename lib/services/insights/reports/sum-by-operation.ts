import type { UsagePeriod } from '@/lib/domain/periods/period';
import type { Span } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import { addUpBy, ranked, readRollups } from '@/lib/services/metering/ledger/read-rollups';

export interface OperationTotal {
  /** Empty for events that named none. */
  operation: string;
  quantity: number;
  units: number;
}

/** One meter's usage in a period, or in whole days, most units first. */
export async function sumByOperation(
  ctx: Context,
  organizationId: string,
  meterKey: string,
  period: UsagePeriod | Span,
): Promise<OperationTotal[]> {
  const scope = { organizationId, meterKeys: [meterKey], period };
  const rows = await readRollups(ctx, scope, ['operation']);
  return ranked(addUpBy(rows, ({ operation }) => operation)).map(
    ([operation, { quantity, units }]) => ({ operation, quantity, units }),
  );
}
