import { z } from 'zod';
import { nanosToDollars } from '@/lib/domain/money';
import { isoSeconds } from '@/lib/domain/time';
import type { UsageSummary } from '@/lib/services/insights/reports/summarize-usage';

export const usageResponseSchema = z
  .looseObject({
    period_start: z.iso.datetime(),
    period_end: z.iso.datetime(),
    operations_total: z.int(),
    by_operation: z.record(z.string(), z.int()).describe('How many of each, before weighting.'),
    estimated_cost_usd: z.number().describe("The period's usage charges so far, over all meters."),
    overage_cost_usd: z.number(),
  })
  .describe(
    "Also `monthly_<meter>_limit`, `monthly_<meter>_used` and `overage_<meter>`, named by the catalog's primary meter.",
  );

export function presentUsage(summary: UsageSummary): z.infer<typeof usageResponseSchema> {
  const { status, operations } = summary;
  const { key } = status.meter;
  const named = operations.filter(({ operation }) => operation !== '');
  return {
    period_start: isoSeconds(summary.period.start),
    period_end: isoSeconds(summary.period.end),
    [`monthly_${key}_limit`]: status.limit,
    [`monthly_${key}_used`]: status.used,
    operations_total: operations.reduce((total, { quantity }) => total + quantity, 0),
    by_operation: Object.fromEntries(named.map(({ operation, quantity }) => [operation, quantity])),
    estimated_cost_usd: nanosToDollars(summary.spendNanos),
    [`overage_${key}`]: summary.overageUnits,
    overage_cost_usd: nanosToDollars(status.chargeNanos),
  };
}
