import { requireMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import { nanosToCents } from '@/lib/domain/money';
import type { PeriodId, UsagePeriod } from '@/lib/domain/periods/period';
import type { Day } from '@/lib/domain/time';
import { withAmounts } from '@/lib/domain/reports/apportion';
import { operationName } from '@/lib/domain/reports/operation-name';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { addUp, addUpBy, ranked, readRollups } from '@/lib/services/metering/ledger/read-rollups';
import { getPeriod } from '@/lib/services/metering/periods/read-periods';

export interface LinePart {
  units: number;
  billedUnits: number;
  chargeNanos: bigint;
  amountCents: number;
}

export interface UsageLineBreakdown extends LinePart {
  meter: Meter;
  period: UsagePeriod;
  operations: (LinePart & { operation: string; name: string })[];
  /** Those with usage, oldest first. */
  days: (LinePart & { day: Day })[];
}

/** A bill's usage line, opened up. The operations add up to it in every figure, and so do the days. */
export async function explainUsageLine(
  ctx: Context,
  organizationId: string,
  meterKey: string,
  periodId: PeriodId,
): Promise<UsageLineBreakdown> {
  const meter = requireMeter(await getCatalog(ctx), meterKey);
  const period = await getPeriod(ctx, organizationId, periodId);
  const scope = { organizationId, meterKeys: [meterKey], period };
  const rows = await readRollups(ctx, scope, ['day', 'operation']);
  const totals = addUp(rows);

  const operations = ranked(addUpBy(rows, ({ operation }) => operation));
  const days = [...addUpBy(rows, ({ day }) => day)].sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    meter,
    period,
    ...totals,
    amountCents: nanosToCents(totals.chargeNanos),
    operations: withAmounts(
      operations.map(([operation, own]) => ({
        operation,
        name: operationName(meter, operation),
        ...own,
      })),
    ),
    days: withAmounts(days.map(([day, own]) => ({ day, ...own }))),
  };
}
