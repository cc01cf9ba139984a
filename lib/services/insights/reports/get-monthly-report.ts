import { requireMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import { NO_USAGE, type UsageTotals } from '@/lib/domain/metering/rollups';
import { closedThrough } from '@/lib/domain/periods/period';
import { addMonths, DAY_MS, monthOf, monthSpan, type Day, type Month } from '@/lib/domain/time';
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

export interface ReportFigures extends UsageTotals {
  /** Of `quantity`; an event counts as a success unless it said otherwise. Null with no usage. */
  successPercent: number | null;
  /** Over the events that reported a duration; null when none did. */
  meanDurationMs: number | null;
}

export interface Trend {
  /** Last month's units; while this month runs, only those up to the same day and hour. */
  previousUnits: number;
  /** The change against them; null when there were none. */
  trendPercent: number | null;
}

export interface MonthlyReport extends ReportFigures, Trend {
  meter: Meter;
  month: Month;
  /** An `ended` month still takes late usage. */
  status: 'upcoming' | 'in_progress' | 'ended' | 'finalized';
  finalizedAt: Date | null;
  /** Most units first. One that was used last month only is listed with 0. */
  operations: (ReportFigures & Trend & { operation: string; name: string; sharePercent: number })[];
  /** `apiKeyId` is empty for usage that came with no key. */
  apiKeys: (UsageTotals & { apiKeyId: string; name: string; sharePercent: number })[];
  /** Every day of the month up to today. */
  days: (UsageTotals & { day: Day })[];
  peakDay: { day: Day; units: number } | null;
  peakHour: { hour: Date; units: number } | null;
}

/** For a gauge the figures are the month's changes, and may be negative. */
export async function getMonthlyReport(
  ctx: Context,
  organizationId: string,
  meterKey: string,
  month: Month,
): Promise<MonthlyReport> {
  const meter = requireMeter(await getCatalog(ctx), meterKey);
  const now = ctx.clock.now();
  const period = monthSpan(month);
  const scope = { organizationId, meterKeys: [meterKey], period };
  const lastMonth = { ...scope, period: monthSpan(addMonths(month, -1)) };
  const [rows, previousRows, keyRows, peakHour, statement] = await Promise.all([
    readRollups(ctx, scope, ['day', 'operation']),
    readRollups(ctx, lastMonth, ['day', 'operation']),
    readRollups(ctx, scope, ['apiKeyId']),
    ctx.db.usageHour.findFirst({
      where: {
        organizationId,
        meterKey,
        hour: { gte: period.start, lt: period.end },
        units: { gt: 0 },
      },
      orderBy: [{ units: 'desc' }, { hour: 'asc' }],
    }),
    ctx.db.statement.findFirst({ where: { organizationId, month }, select: { finalizedAt: true } }),
  ]);

  const totals = addUp(rows);
  const elapsedDays =
    now < period.end ? (now.getTime() - period.start.getTime()) / DAY_MS : Infinity;
  const previous = comparableUsage(previousRows, elapsedDays);
  const byOperation = addUpBy(rows, ({ operation }) => operation);
  for (const [operation, { units }] of previous) {
    if (units > 0 && !byOperation.has(operation)) byOperation.set(operation, NO_USAGE);
  }
  const byDay = addUpBy(rows, ({ day }) => day);
  const days = daysSoFar(month, now, rows).map((day) => ({ day, ...(byDay.get(day) ?? NO_USAGE) }));
  const [peakDay] = ranked(byDay);
  const keyNames = await readKeyNames(ctx, organizationId, keyRows);
  const shareOf = (units: number): number => percent(units, totals.units) ?? 0;

  return {
    meter,
    month,
    status: statement ? 'finalized' : statusOf(month, now),
    finalizedAt: statement?.finalizedAt ?? null,
    ...figuresOf(totals),
    ...trendOf(totals.units, addUp([...previous.values()]).units),
    operations: ranked(byOperation).map(([operation, own]) => ({
      operation,
      name: operationName(meter, operation),
      sharePercent: shareOf(own.units),
      ...figuresOf(own),
      ...trendOf(own.units, previous.get(operation)?.units ?? 0),
    })),
    apiKeys: ranked(addUpBy(keyRows, ({ apiKeyId }) => apiKeyId)).map(([apiKeyId, own]) => ({
      apiKeyId,
      name: keyNames.get(apiKeyId) ?? 'No API key',
      sharePercent: shareOf(own.units),
      ...own,
    })),
    days,
    peakDay: peakDay && peakDay[1].units > 0 ? { day: peakDay[0], units: peakDay[1].units } : null,
    peakHour: peakHour && { hour: peakHour.hour, units: Number(peakHour.units) },
  };
}

function statusOf(month: Month, now: Date): MonthlyReport['status'] {
  if (month < monthOf(closedThrough(now))) return 'finalized';
  if (month === monthOf(now)) return 'in_progress';
  return month < monthOf(now) ? 'ended' : 'upcoming';
}

/** Ten days of this month against all of the last would always read as a fall. */
function comparableUsage(
  rows: RollupRow<'day' | 'operation'>[],
  elapsedDays: number,
): Map<string, UsageTotals> {
  const weighted = rows.map((row) => {
    const share = Math.min(1, Math.max(0, elapsedDays - (Number(row.day.slice(-2)) - 1)));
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
