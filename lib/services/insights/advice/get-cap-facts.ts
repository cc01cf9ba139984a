import type { CapFacts } from '@/lib/domain/advice/preview-cap';
import { storedMeter } from '@/lib/domain/metering/events';
import { chargeFor } from '@/lib/domain/pricing/overage';
import { addMonths, monthSpan, monthOf } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import { forecastFor } from '@/lib/services/insights/forecast/get-forecast';
import { readBook } from '@/lib/services/metering/read-book';
import { readRollups } from '@/lib/services/metering/ledger/read-rollups';

export async function getCapFacts(ctx: Context, organizationId: string): Promise<CapFacts> {
  const book = await readBook(ctx, organizationId);
  const lastMonth = addMonths(monthOf(book.now), -1);
  const meterKeys = book.catalog.meters.map(({ key }) => key);
  const [{ spend }, rows] = await Promise.all([
    forecastFor(ctx, organizationId, book),
    readRollups(ctx, { organizationId, meterKeys, period: monthSpan(lastMonth) }, [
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
    const meter = storedMeter(book, meterKey);
    const used = meter.kind === 'monthly' ? (usedSoFar.get(meterKey) ?? 0) : 0;
    spendNanos +=
      meter.kind === 'gauge' ? chargeNanos : chargeFor(book.allowance(meter), used, units);
    usedSoFar.set(meterKey, used + units);
    totals.set(day, spendNanos);
  }
  const lastMonthPath = [...totals].map(([day, total]) => ({ day, spendNanos: total }));
  return { now: book.now, lastMonth, lastMonthPath, path: spend.path };
}
