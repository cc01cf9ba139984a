import type { CapFacts } from '@/lib/domain/advice/preview-cap';
import { storedMeter } from '@/lib/domain/metering/events';
import { chargeFor } from '@/lib/domain/metering/pricing';
import { addMonths, monthPeriod } from '@/lib/domain/period';
import type { Context } from '@/lib/services/context';
import { forecastFor } from '@/lib/services/forecast/get-forecast';
import { readAccount } from '@/lib/services/metering/read-account';
import { readRollups } from '@/lib/services/reports/read-rollups';

export async function getCapFacts(ctx: Context, organizationId: string): Promise<CapFacts> {
  const account = await readAccount(ctx, organizationId);
  const lastMonth = addMonths(account.month, -1);
  const meterKeys = account.catalog.meters.map(({ key }) => key);
  const [{ spend }, rows] = await Promise.all([
    forecastFor(ctx, organizationId, account),
    readRollups(ctx, { organizationId, meterKeys, period: monthPeriod(lastMonth) }, [
      'meterKey',
      'day',
    ]),
  ]);

  // Priced anew: a cap will meet today's plan, and imported history carries no charges at all.
  const usedSoFar = new Map<string, number>();
  const totals = new Map<string, bigint>();
  let spendNanos = 0n;
  for (const { meterKey, day, units, chargeNanos } of rows.sort((a, b) =>
    a.day.localeCompare(b.day),
  )) {
    const meter = storedMeter(account, meterKey);
    const used = meter.kind === 'monthly' ? (usedSoFar.get(meterKey) ?? 0) : 0;
    spendNanos +=
      meter.kind === 'gauge' ? chargeNanos : chargeFor(account.allowance(meter), used, units);
    usedSoFar.set(meterKey, used + units);
    totals.set(day, spendNanos);
  }
  const lastMonthPath = [...totals].map(([day, total]) => ({ day, spendNanos: total }));
  return { now: account.now, lastMonth, lastMonthPath, path: spend.path };
}
