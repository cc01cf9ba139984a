import { requireMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import { clamp } from '@/lib/domain/forecast/statistics';
import { NO_USAGE, type UsageTotals } from '@/lib/domain/metering/rollups';
import { nanosToCents } from '@/lib/domain/money';
import type { PeriodId, UsagePeriod } from '@/lib/domain/periods/period';
import { isClosed, type PeriodRecord } from '@/lib/domain/periods/timeline';
import { withAmounts } from '@/lib/domain/reports/apportion';
import { type Day, HOUR_MS, type Span, daySpan, floorTo, overlap } from '@/lib/domain/time';
import { operationName } from '@/lib/domain/reports/operation-name';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import {
  addUp,
  addUpBy,
  daysSoFar,
  ranked,
  readRollups,
  type RollupRow,
} from '@/lib/services/metering/ledger/read-rollups';
import { getPeriod, readTimeline } from '@/lib/services/metering/periods/read-periods';

export interface ReportFigures extends UsageTotals {
  /** Of `quantity`; an event counts as a success unless it said otherwise. Null with no usage. */
  successPercent: number | null;
  /** Over the events that reported a duration; null when none did. */
  meanDurationMs: number | null;
}

export interface Trend {
  /** The last period's units; while this one runs, only those of as many days and hours. */
  previousUnits: number;
  /** The change against them; null when there were none. */
  trendPercent: number | null;
}

/** A share of the bill's line. Those of the operations, the keys and the days each add up to it. */
interface Amount {
  amountCents: number;
}

export interface MonthlyReport extends ReportFigures, Trend, Amount {
  meter: Meter;
  period: UsagePeriod;
  /** An `ended` period still takes late usage. */
  status: 'upcoming' | 'in_progress' | 'ended' | 'finalized';
  finalizedAt: Date | null;
  /** Most units first. One that was used only in the last period is listed with 0. */
  operations: (ReportFigures &
    Trend &
    Amount & { operation: string; name: string; sharePercent: number })[];
  /** `apiKeyId` is empty for usage that came with no key. */
  apiKeys: (UsageTotals & Amount & { apiKeyId: string; name: string; sharePercent: number })[];
  /** Every day of the period up to today. */
  days: (UsageTotals & Amount & { day: Day })[];
  peakDay: { day: Day; units: number } | null;
  peakHour: { hour: Date; units: number } | null;
}

/** For a gauge the figures are the period's changes, and may be negative. */
export async function getMonthlyReport(
  ctx: Context,
  organizationId: string,
  meterKey: string,
  periodId?: PeriodId,
): Promise<MonthlyReport> {
  const meter = requireMeter(await getCatalog(ctx), meterKey);
  const now = ctx.clock.now();
  const period = await getPeriod(ctx, organizationId, periodId);
  const before = (await readTimeline(ctx.db, organizationId)).before(period);
  const scope = { organizationId, meterKeys: [meterKey], period };

  const [rows, previousRows, keyRows, peakHour, statement] = await Promise.all([
    readRollups(ctx, scope, ['day', 'operation']),
    readRollups(ctx, { ...scope, period: before }, ['day', 'operation']),
    readRollups(ctx, scope, ['apiKeyId']),
    ctx.db.usageHour.findFirst({
      where: {
        organizationId,
        meterKey,
        hour: { gte: new Date(floorTo(period.start, HOUR_MS)), lt: period.end },
        units: { gt: 0 },
      },
      orderBy: [{ units: 'desc' }, { hour: 'asc' }],
    }),
    ctx.db.statement.findFirst({
      where: { organizationId, month: period.id },
      select: { finalizedAt: true },
    }),
  ]);

  const totals = addUp(rows);
  const elapsedMs = now < period.end ? now.getTime() - period.start.getTime() : Infinity;
  const previous = comparableUsage(previousRows, before, elapsedMs);
  const byOperation = addUpBy(rows, ({ operation }) => operation);
  for (const [operation, { units }] of previous) {
    if (units > 0 && !byOperation.has(operation)) byOperation.set(operation, NO_USAGE);
  }
  const byDay = addUpBy(rows, ({ day }) => day);
  const days = daysSoFar(period, now, rows).map((day) => ({
    day,
    ...(byDay.get(day) ?? NO_USAGE),
  }));
  const [peakDay] = ranked(byDay);
  const keyNames = await readKeyNames(ctx, organizationId, keyRows);
  const shareOf = (units: number): number => percent(units, totals.units) ?? 0;

  return {
    meter,
    period,
    amountCents: nanosToCents(totals.chargeNanos),
    status: statement ? 'finalized' : statusOf(period, now),
    finalizedAt: statement?.finalizedAt ?? null,
    ...figuresOf(totals),
    ...trendOf(totals.units, addUp([...previous.values()]).units),
    operations: withAmounts(
      ranked(byOperation).map(([operation, own]) => ({
        operation,
        name: operationName(meter, operation),
        sharePercent: shareOf(own.units),
        ...figuresOf(own),
        ...trendOf(own.units, previous.get(operation)?.units ?? 0),
      })),
    ),
    apiKeys: withAmounts(
      ranked(addUpBy(keyRows, ({ apiKeyId }) => apiKeyId)).map(([apiKeyId, own]) => ({
        apiKeyId,
        name: keyNames.get(apiKeyId) ?? 'No API key',
        sharePercent: shareOf(own.units),
        ...own,
      })),
    ),
    days: withAmounts(days),
    peakDay: peakDay && peakDay[1].units > 0 ? { day: peakDay[0], units: peakDay[1].units } : null,
    peakHour: peakHour && { hour: peakHour.hour, units: Number(peakHour.units) },
  };
}

function statusOf(period: PeriodRecord, now: Date): MonthlyReport['status'] {
  if (isClosed(period, now)) return 'finalized';
  if (now < period.start) return 'upcoming';
  return now < period.end ? 'in_progress' : 'ended';
}

/** Ten days of this period against all of the last would always read as a fall. */
function comparableUsage(
  rows: RollupRow<'day' | 'operation'>[],
  period: Span,
  elapsedMs: number,
): Map<string, UsageTotals> {
  const weighted = rows.map((row) => {
    const { start, end } = overlap(daySpan(row.day), period);
    const coveredMs = period.start.getTime() + elapsedMs - start.getTime();
    const share = clamp(coveredMs / Math.max(1, end.getTime() - start.getTime()), 0, 1);
    return { ...row, units: Math.round(row.units * share) };
  });
  return addUpBy(weighted, ({ operation }) => operation);
}

async function readKeyNames(
  ctx: Context,
  organizationId: string,
  rows: { apiKeyId: string }[],
): Promise<Map<string, string>> {
  const keys = await ctx.db.apiKey.findMany({
    where: { organizationId, id: { in: rows.map(({ apiKeyId }) => apiKeyId) } },
    select: { id: true, name: true, revokedAt: true },
  });
  return new Map(
    keys.map(({ id, name, revokedAt }) => [id, revokedAt ? `${name} (revoked)` : name]),
  );
}

function figuresOf(totals: UsageTotals): ReportFigures {
  const { quantity, failedQuantity, timedEvents, durationMs } = totals;
  return {
    ...totals,
    successPercent: percent(quantity - failedQuantity, quantity),
    meanDurationMs: timedEvents > 0 ? Math.round((durationMs / timedEvents) * 10) / 10 : null,
  };
}

function trendOf(units: number, previousUnits: number): Trend {
  return { previousUnits, trendPercent: percent(units - previousUnits, previousUnits) };
}

/** To one decimal. */
function percent(part: number, whole: number): number | null {
  return whole > 0 ? Math.round((part / whole) * 1000) / 10 + 0 : null;
}
