import { requireMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import type { UsageTotals } from '@/lib/domain/metering/rollups';
import { nanosToCents } from '@/lib/domain/money';
import { monthSpan, type Day, type Month } from '@/lib/domain/time';
import { apportion } from '@/lib/domain/reports/apportion';
import { operationName } from '@/lib/domain/reports/operation-name';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { addUp, addUpBy, ranked, readRollups } from '@/lib/services/metering/ledger/read-rollups';

export interface LinePart {
  units: number;
  billedUnits: number;
  chargeNanos: bigint;
  amountCents: number;
}

export interface UsageLineBreakdown extends LinePart {
  meter: Meter;
  month: Month;
  operations: (LinePart & { operation: string; name: string })[];
  /** Those with usage, oldest first. */
  days: (LinePart & { day: Day })[];
}

/**
 * A bill's usage line, opened up. The operations add up to it in every figure, and so do the days.
 * The line is rounded down once, so its cents are shared out; no part is rounded by itself.
 */
export async function explainUsageLine(
  ctx: Context,
  organizationId: string,
  meterKey: string,
  month: Month,
): Promise<UsageLineBreakdown> {
  const meter = requireMeter(await getCatalog(ctx), meterKey);
  const scope = { organizationId, meterKeys: [meterKey], period: monthSpan(month) };
  const rows = await readRollups(ctx, scope, ['day', 'operation']);
  const totals = addUp(rows);
  const amountCents = nanosToCents(totals.chargeNanos);
  const operations = ranked(addUpBy(rows, ({ operation }) => operation));
  const days = [...addUpBy(rows, ({ day }) => day)].sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    meter,
    month,
    ...partOf(totals, amountCents),
    operations: shareOut(amountCents, operations).map(([operation, part]) => ({
      operation,
      name: operationName(meter, operation),
      ...part,
    })),
    days: shareOut(amountCents, days).map(([day, part]) => ({ day, ...part })),
  };
}

function shareOut(amountCents: number, groups: [string, UsageTotals][]): [string, LinePart][] {
  const cents = apportion(
    amountCents,
    groups.map(([, { chargeNanos }]) => chargeNanos),
  );
  return groups.map(([key, totals], index) => [key, partOf(totals, cents[index] ?? 0)]);
}

function partOf({ units, billedUnits, chargeNanos }: UsageTotals, amountCents: number): LinePart {
  return { units, billedUnits, chargeNanos, amountCents };
}
