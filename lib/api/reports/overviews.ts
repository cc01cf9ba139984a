import { z } from 'zod';
import { meterIn, percentUsed, type MeterPlace } from '@/lib/api/compatibility/meters';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { isoSeconds, type Span } from '@/lib/domain/time';
import type { CurrentAlert } from '@/lib/services/insights/list-alerts';
import type { Context } from '@/lib/services/context';
import { readBook } from '@/lib/services/metering/read-book';
import type { MonthlyReport } from '@/lib/services/insights/reports/get-monthly-report';
import { meterStatus, type MeterStatus } from '@/lib/services/metering/list-meters';
import {
  sumByOperation,
  type OperationTotal,
} from '@/lib/services/insights/reports/sum-by-operation';
import { alertSchema, presentAlerts } from './alerts';
import { lastSecond } from './periods';
import { serviceName, unusedOperations } from './services';

interface Overview {
  organizationId: string;
  book: UsageBook;
  status: MeterStatus;
  period: Span;
  operations: OperationTotal[];
}

/** One meter over the period that its limit covers; a gauge's changes over the usage period. */
export async function readOverview(
  ctx: Context,
  organizationId: string,
  place: MeterPlace,
): Promise<Overview> {
  const book = await readBook(ctx, organizationId);
  const status = meterStatus(book, meterIn(book.catalog, place));
  const period = status.span ?? book.period;
  const operations = await sumByOperation(ctx, organizationId, status.meter.key, period);
  return { organizationId, book, status, period, operations };
}

const headSchema = z.object({
  organization_id: z.string(),
  billing_period: z.object({ start: z.iso.datetime(), end: z.iso.datetime() }),
});

function presentHead({ organizationId, period }: Overview): z.infer<typeof headSchema> {
  return {
    organization_id: organizationId,
    billing_period: { start: isoSeconds(period.start), end: lastSecond(period.end) },
  };
}

const quotaSchema = z.object({
  total: z.int().nullable().describe('Null is unlimited.'),
  used: z.int(),
  remaining: z.int().nullable(),
  percent_used: z.number(),
});

function presentQuota(status: MeterStatus): z.infer<typeof quotaSchema> {
  const { limit, used, remaining } = status;
  return { total: limit, used, remaining, percent_used: percentUsed(status) };
}

export const tokenOverviewSchema = headSchema.extend({
  subscription_tier: z.string(),
  token_quota: quotaSchema,
  usage_by_service: z.record(z.string(), z.int()).describe('By operation.'),
  alerts: z.array(alertSchema.pick({ type: true, message: true }).extend({ threshold: z.int() })),
  updated_at: z.iso.datetime(),
});

export function presentTokenOverview(
  overview: Overview,
  alerts: CurrentAlert[],
): z.infer<typeof tokenOverviewSchema> {
  const { book, status, operations } = overview;
  const byService = new Map<string, number>();
  for (const { operation, units } of operations) {
    byService.set(serviceName(operation), (byService.get(serviceName(operation)) ?? 0) + units);
  }
  for (const { key } of unusedOperations(status.meter, operations)) {
    if (!byService.has(key)) byService.set(key, 0);
  }
  return {
    ...presentHead(overview),
    subscription_tier: book.terms.plan.key,
    token_quota: presentQuota(status),
    usage_by_service: Object.fromEntries(byService),
    alerts: presentAlerts(status.meter, alerts).alerts.map((alert) => ({
      type: alert.type,
      threshold: alert.threshold_percent,
      message: alert.message,
    })),
    updated_at: isoSeconds(book.now),
  };
}

export const requestOverviewSchema = headSchema.extend({
  request_quota: quotaSchema,
  endpoints_breakdown: z
    .array(z.object({ endpoint: z.string(), requests: z.int() }))
    .describe('Busiest first. Requests that named no endpoint are left out.'),
  avg_response_time_ms: z.int().describe('0 when no event reported a duration.'),
});

export function presentRequestOverview(
  overview: Overview,
  report: MonthlyReport,
): z.infer<typeof requestOverviewSchema> {
  return {
    ...presentHead(overview),
    request_quota: presentQuota(overview.status),
    endpoints_breakdown: overview.operations
      .filter(({ operation }) => operation !== '')
      .map(({ operation, units }) => ({ endpoint: operation, requests: units })),
    avg_response_time_ms: Math.round(report.meanDurationMs ?? 0),
  };
}
