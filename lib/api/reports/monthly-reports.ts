import { z } from 'zod';
import { getMeterIn, type MeterPlace } from '@/lib/api/compatibility/meters';
import type { Catalog, Meter } from '@/lib/domain/catalog/types';
import { nanosToDollars } from '@/lib/domain/money';
import { monthOfPeriod } from '@/lib/domain/periods/period';
import { costOf } from '@/lib/domain/pricing/price';
import { isoSeconds, type Month } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import {
  getMonthlyReport,
  type MonthlyReport,
} from '@/lib/services/insights/reports/get-monthly-report';
import { presentMonth, periodIdOf } from './periods';
import { serviceName, serviceTypeOf, unusedOperations } from './services';

export async function readReport(
  ctx: Context,
  organizationId: string,
  place: MeterPlace,
  month?: Month,
): Promise<MonthlyReport> {
  const periodId = month && (await periodIdOf(ctx, organizationId, month));
  return getMonthlyReport(ctx, organizationId, (await getMeterIn(ctx, place)).key, periodId);
}

function listCost({ price }: Meter, units: number): number {
  return nanosToDollars(costOf(price, units));
}

const monthSchema = z.object({ year: z.int(), month: z.int() });

const tokenTotalsSchema = monthSchema.extend({
  total_tokens: z.int(),
  total_cost: z.number().describe('Dollars: all of the usage at the list rate, included or not.'),
  billed_cost: z.number().describe('Dollars: what the usage past the allowance was charged.'),
});

function presentTokenTotals(report: MonthlyReport): z.infer<typeof tokenTotalsSchema> {
  return {
    ...presentMonth(monthOfPeriod(report.period.id)),
    total_tokens: report.units,
    total_cost: listCost(report.meter, report.units),
    billed_cost: nanosToDollars(report.chargeNanos),
  };
}

export const tokenReportSchema = tokenTotalsSchema.extend({
  status: z
    .enum(['upcoming', 'in_progress', 'finalized'])
    .describe('A month is in progress for as long as it takes late usage.'),
  usage_breakdown: z.array(z.object({ service: z.string(), tokens: z.int(), cost: z.number() })),
  daily_usage: z.array(z.object({ date: z.iso.date(), tokens: z.int() })),
  peak_usage_day: z.iso.date().nullable(),
  peak_usage_tokens: z.int(),
});

export function presentTokenReport(report: MonthlyReport): z.infer<typeof tokenReportSchema> {
  return {
    ...presentTokenTotals(report),
    status: report.status === 'ended' ? 'in_progress' : report.status,
    usage_breakdown: report.operations
      .filter(({ events }) => events > 0)
      .map(({ operation, units }) => ({
        service: serviceName(operation),
        tokens: units,
        cost: listCost(report.meter, units),
      })),
    daily_usage: report.days.map(({ day, units }) => ({ date: day, tokens: units })),
    peak_usage_day: report.peakDay?.day ?? null,
    peak_usage_tokens: report.peakDay?.units ?? 0,
  };
}

export const finalizedSchema = tokenTotalsSchema.extend({
  status: z.literal('finalized'),
  finalized_at: z.iso.datetime(),
  invoice_id: z.string().nullable().describe('Null when the month left nothing to invoice.'),
});

export function presentFinalized(
  report: MonthlyReport,
  statement: { finalizedAt: Date; invoiceId: string | null },
): z.infer<typeof finalizedSchema> {
  return {
    ...presentTokenTotals(report),
    status: 'finalized',
    finalized_at: isoSeconds(statement.finalizedAt),
    invoice_id: statement.invoiceId,
  };
}

export const usageSummarySchema = z.object({
  period: z.literal('current_month'),
  services: z.array(
    z.object({
      name: z.string(),
      service_type: z.string(),
      tokens_used: z.int(),
      percent_of_total: z.number(),
      trend: z.string().describe('Against the same part of last month.'),
    }),
  ),
});

export function presentUsageSummary(
  catalog: Catalog,
  { meter, operations }: MonthlyReport,
): z.infer<typeof usageSummarySchema> {
  const unused = unusedOperations(meter, operations).map(({ key, name }) => ({
    operation: key,
    name,
    units: 0,
    sharePercent: 0,
    trendPercent: null,
  }));
  return {
    period: 'current_month',
    services: [...operations, ...unused].map((service) => ({
      name: service.name,
      service_type: serviceTypeOf(catalog, service.operation),
      tokens_used: service.units,
      percent_of_total: service.sharePercent,
      trend: describeTrend(service.trendPercent),
    })),
  };
}

function describeTrend(percent: number | null): string {
  if (percent === null) return 'no usage to compare with last month';
  const whole = Math.round(percent);
  return `${whole < 0 ? '-' : '+'}${Math.abs(whole)}% vs last month`;
}

export const requestReportSchema = monthSchema.extend({
  total_requests: z.int(),
  successful_requests: z.int(),
  failed_requests: z.int().describe('Those reported with `success: false`.'),
  success_rate: z.number().describe('Percent; 100 in a month with no requests.'),
  avg_response_time_ms: z.int().describe('0 when no event reported a duration.'),
  peak_hour: z.string().nullable().describe("When the month's busiest hour began, in UTC."),
  peak_requests_per_hour: z.int(),
});

export function presentRequestReport(report: MonthlyReport): z.infer<typeof requestReportSchema> {
  const { quantity, failedQuantity, peakHour } = report;
  return {
    ...presentMonth(monthOfPeriod(report.period.id)),
    total_requests: quantity,
    successful_requests: quantity - failedQuantity,
    failed_requests: failedQuantity,
    success_rate: report.successPercent ?? 100,
    avg_response_time_ms: Math.round(report.meanDurationMs ?? 0),
    peak_hour: peakHour && isoSeconds(peakHour.hour).slice(11, 16),
    peak_requests_per_hour: peakHour?.units ?? 0,
  };
}
