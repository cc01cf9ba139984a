import { z } from 'zod';
import { nanosToDollars } from '@/lib/domain/money';
import { periodIdSchema, type UsagePeriod } from '@/lib/domain/periods/period';
import { isoSeconds } from '@/lib/domain/time';
import { textSchema } from '@/lib/domain/text';
import type {
  LinePart,
  UsageLineBreakdown,
} from '@/lib/services/insights/reports/explain-usage-line';
import type {
  MonthlyReport,
  ReportFigures,
  Trend,
} from '@/lib/services/insights/reports/get-monthly-report';
import {
  HISTORY_MONTHS,
  type PeriodTotal,
} from '@/lib/services/insights/reports/get-usage-history';
import { periodSchema, presentPeriod } from './period';

export const meterQuerySchema = z.object({
  meter: textSchema().optional().describe("The catalog's primary meter when left out."),
});
export const monthParamsSchema = z.object({
  month: periodIdSchema.describe("A month, or a period's id."),
});
export const historyQuerySchema = meterQuerySchema.extend({
  months: z.coerce.number().int().min(1).max(HISTORY_MONTHS).default(HISTORY_MONTHS),
});

const amountsSchema = z.object({ units: z.int(), billed_units: z.int(), charge_usd: z.number() });

function presentAmounts(amounts: Omit<PeriodTotal, 'period'>): z.infer<typeof amountsSchema> {
  const { units, billedUnits, chargeNanos } = amounts;
  return { units, billed_units: billedUnits, charge_usd: nanosToDollars(chargeNanos) };
}

const figuresSchema = amountsSchema.extend({
  events: z.int(),
  quantity: z.int().describe('Before weighting.'),
  success_percent: z.number().nullable(),
  mean_duration_ms: z.number().nullable(),
  previous_units: z
    .int()
    .describe("The last period's; while this one runs, of as many days and hours."),
  trend_percent: z.number().nullable(),
});

function presentFigures(figures: ReportFigures & Trend): z.infer<typeof figuresSchema> {
  return {
    ...presentAmounts(figures),
    events: figures.events,
    quantity: figures.quantity,
    success_percent: figures.successPercent,
    mean_duration_ms: figures.meanDurationMs,
    previous_units: figures.previousUnits,
    trend_percent: figures.trendPercent,
  };
}

const amountCents = {
  amount_cents: z.int().describe("Its share of the bill's line. Each list adds up to the whole."),
};
const period = { month: z.string().describe("The period's id."), period: periodSchema };

function presentWhen(when: UsagePeriod): { month: string; period: z.infer<typeof periodSchema> } {
  return { month: when.id, period: presentPeriod(when) };
}

const operation = { operation: z.string().nullable(), name: z.string() };

export const reportSchema = figuresSchema.extend({
  meter: z.string(),
  ...period,
  ...amountCents,
  status: z.enum(['upcoming', 'in_progress', 'ended', 'finalized']),
  peak_day: z.object({ date: z.iso.date(), units: z.int() }).nullable(),
  peak_hour: z.object({ starts_at: z.iso.datetime(), units: z.int() }).nullable(),
  operations: z.array(
    figuresSchema.extend({ ...operation, ...amountCents, share_percent: z.number() }),
  ),
  api_keys: z.array(
    amountsSchema.extend({
      ...amountCents,
      id: z.string().nullable().describe("The key list's `id`, and the export's `api_key_id`."),
      name: z.string(),
      share_percent: z.number(),
    }),
  ),
  days: z.array(amountsSchema.extend({ ...amountCents, date: z.iso.date() })),
});

export function presentReport(report: MonthlyReport): z.infer<typeof reportSchema> {
  const { peakDay, peakHour } = report;
  return {
    meter: report.meter.key,
    ...presentWhen(report.period),
    amount_cents: report.amountCents,
    status: report.status,
    ...presentFigures(report),
    peak_day: peakDay && { date: peakDay.day, units: peakDay.units },
    peak_hour: peakHour && { starts_at: isoSeconds(peakHour.hour), units: peakHour.units },
    operations: report.operations.map((row) => ({
      operation: row.operation || null,
      name: row.name,
      ...presentFigures(row),
      amount_cents: row.amountCents,
      share_percent: row.sharePercent,
    })),
    api_keys: report.apiKeys.map((row) => ({
      id: row.apiKeyId || null,
      name: row.name,
      ...presentPart(row),
      share_percent: row.sharePercent,
    })),
    days: report.days.map((row) => ({ date: row.day, ...presentPart(row) })),
  };
}

export const historySchema = z.object({
  meter: z.string(),
  history: z.array(amountsSchema.extend(period)).describe('The running period first.'),
});

export function presentHistory(
  meter: string,
  totals: PeriodTotal[],
): z.infer<typeof historySchema> {
  return {
    meter,
    history: totals.map((row) => ({ ...presentWhen(row.period), ...presentAmounts(row) })),
  };
}

const partSchema = amountsSchema.extend(amountCents);

function presentPart(part: LinePart): z.infer<typeof partSchema> {
  return { ...presentAmounts(part), amount_cents: part.amountCents };
}

export const usageLineSchema = partSchema.extend({
  meter: z.string(),
  ...period,
  operations: z.array(partSchema.extend(operation)),
  days: z.array(partSchema.extend({ date: z.iso.date() })),
});

export function presentUsageLine(line: UsageLineBreakdown): z.infer<typeof usageLineSchema> {
  return {
    meter: line.meter.key,
    ...presentWhen(line.period),
    ...presentPart(line),
    operations: line.operations.map((row) => ({
      operation: row.operation || null,
      name: row.name,
      ...presentPart(row),
    })),
    days: line.days.map((row) => ({ date: row.day, ...presentPart(row) })),
  };
}
