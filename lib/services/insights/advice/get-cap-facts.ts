import { inUsualMonth } from '@/lib/domain/advice/compare-plans';
import type { CapFacts, CutShort } from '@/lib/domain/advice/preview-cap';
import { isSpendAlert } from '@/lib/domain/alerts';
import { storedMeter } from '@/lib/domain/metering/events';
import { UsageBook } from '@/lib/domain/metering/usage-book';
import type { UsagePeriod } from '@/lib/domain/periods/period';
import { chargeFor } from '@/lib/domain/pricing/overage';
import { allowanceFor } from '@/lib/domain/terms';
import { dayOf, type Day } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import { forecastFor } from '@/lib/services/insights/forecast/get-forecast';
import { readMeterDays, type MeterDay } from '@/lib/services/insights/forecast/usage-series';
import { readAlerts, type StoredAlert } from '@/lib/services/insights/list-alerts';
import { readTimeline } from '@/lib/services/metering/periods/read-periods';
import { readBook } from '@/lib/services/metering/read-book';

export async function getCapFacts(ctx: Context, organizationId: string): Promise<CapFacts> {
  const book = await readBook(ctx, organizationId);
  const { id, start, end } = book.period;
  const last = (await readTimeline(ctx.db, organizationId)).before(book.period);
  const [{ spend }, rows, alerts] = await Promise.all([
    forecastFor(ctx, book),
    readMeterDays(ctx, book, [last]),
    readAlerts(ctx, { organizationId, bucket: { in: [last.id, id] } }),
  ]);
  return {
    now: book.now,
    period: { id, start, end },
    path: spend.path,
    cutShort: findCutShort(
      alerts.filter(({ lapsed }) => !lapsed),
      book.period,
    ),
    last: {
      period: { id: last.id, start: last.start, end: last.end },
      path: priceAnew(book, rows),
      cutShort: findCutShort(alerts, last),
    },
  };
}

/** A cap will meet today's plan, and imported history carries no charges at all. */
function priceAnew(book: UsageBook, rows: MeterDay[]): CapFacts['last']['path'] {
  const terms = inUsualMonth(book.terms);
  const usedSoFar = new Map<string, number>();
  const totals = new Map<Day, bigint>();
  let spendNanos = 0n;
  for (const { meterKey, day, units, testUnits, chargeNanos } of rows.sort((a, b) =>
    a.day.localeCompare(b.day),
  )) {
    const meter = storedMeter(book, meterKey);
    const used = meter.kind === 'monthly' ? (usedSoFar.get(meterKey) ?? 0) : 0;
    spendNanos +=
      meter.kind === 'gauge'
        ? chargeNanos
        : chargeFor(allowanceFor(terms, meter), used + testUnits, units - testUnits);
    usedSoFar.set(meterKey, used + units);
    totals.set(day, spendNanos);
  }
  return [...totals].map(([day, total]) => ({ day, spendNanos: total }));
}

function findCutShort(alerts: StoredAlert[], period: UsagePeriod): CutShort | null {
  const [highest] = alerts
    .filter((alert) => alert.bucket === period.id && isSpendAlert(alert) && refusedUsage(alert))
    .sort((a, b) => b.limit - a.limit || Number(a.createdAt) - Number(b.createdAt));
  if (!highest) return null;
  // Late usage raises its alerts after the period's end.
  const at = new Date(Math.min(Number(highest.createdAt), period.end.getTime() - 1));
  return { cents: highest.limit, spentCents: highest.used, day: dayOf(at) };
}

function refusedUsage({ kind, threshold, text, used, limit }: StoredAlert): boolean {
  if (text) return kind === 'too_large' || text.severity === 'critical';
  // The first release did not store whether the budget blocked. One that did was never passed.
  return kind === 'budget' && threshold === 100 && used <= limit;
}
