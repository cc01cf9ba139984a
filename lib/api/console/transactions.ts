import { z } from 'zod';
import { meterIn, percentUsed } from '@/lib/api/compatibility/meters';
import { planIdOf } from '@/lib/api/compatibility/public-ids';
import type { Catalog, Meter, Plan, Policy } from '@/lib/domain/catalog/types';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { monthOfPeriod } from '@/lib/domain/periods/period';
import { allowanceFor, planTerms, type Terms } from '@/lib/domain/terms';
import { idSchema } from '@/lib/domain/text';
import type { Month } from '@/lib/domain/time';
import {
  HISTORY_MONTHS,
  type PeriodTotal,
} from '@/lib/services/insights/reports/get-usage-history';
import { meterStatus } from '@/lib/services/metering/list-meters';

const UNLIMITED = -1;

const limitSchema = z.int().min(UNLIMITED).describe('-1 is unlimited.');
const overagePolicy = z
  .enum(['hard_limit', 'warn'])
  .describe('`warn` allows usage past the limit, and also stands for a plan that bills it.');

const configSchema = z.object({ transactionLimit: limitSchema, overagePolicy });

type Config = z.infer<typeof configSchema>;

function presentConfig(terms: Terms, meter: Meter): Config {
  const { limit, policy } = allowanceFor(terms, meter);
  return {
    transactionLimit: limit ?? UNLIMITED,
    overagePolicy: policy === 'bill' ? 'warn' : policy,
  };
}

/** `bill` reads as `warn`, so a client that sends back what it read must not end the billing. */
export function readConfig(
  { transactionLimit, overagePolicy }: Config,
  policyNow: Policy,
): { limit: number | null; policy: Policy } {
  return {
    limit: transactionLimit === UNLIMITED ? null : transactionLimit,
    policy: overagePolicy === 'warn' && policyNow === 'bill' ? 'bill' : overagePolicy,
  };
}

export const usageSchema = z.object({
  organizationId: z.string(),
  currentCount: z.int(),
  limit: limitSchema,
  percentUsed: z.number(),
  overagePolicy,
  isOverLimit: z.boolean().describe('Past the limit, not merely at it.'),
  period: z.string().describe('The month in which the usage period began, as 2026-04.'),
});

export function presentUsage(organizationId: string, book: UsageBook): z.infer<typeof usageSchema> {
  const status = meterStatus(book, meterIn(book.catalog, 'transactions_meter'));
  const config = presentConfig(book.terms, status.meter);
  return {
    organizationId,
    currentCount: status.used,
    limit: config.transactionLimit,
    percentUsed: percentUsed(status),
    overagePolicy: config.overagePolicy,
    isOverLimit: status.reach !== null && status.used > status.reach,
    period: monthOfPeriod(book.period.id),
  };
}

export const historyQuerySchema = z.object({
  months: z.coerce.number().int().min(1).max(HISTORY_MONTHS).default(12),
});

export const historySchema = z.object({
  organizationId: z.string(),
  history: z.array(z.object({ period: z.string(), count: z.int() })).describe('Newest first.'),
});

/** This family names a period by its month, so two that begin in one month are counted together. */
export function presentHistory(
  organizationId: string,
  { kind }: Meter,
  totals: PeriodTotal[],
  months: number,
): z.infer<typeof historySchema> {
  const counts = new Map<Month, number>();
  for (const { period, units } of totals) {
    const month = monthOfPeriod(period.id);
    const later = counts.get(month);
    counts.set(month, kind === 'gauge' ? (later ?? units) : (later ?? 0) + units);
  }
  const history = [...counts].slice(0, months).map(([period, count]) => ({ period, count }));
  return { organizationId, history };
}

export const organizationParamsSchema = z.object({ orgId: idSchema });

export const organizationConfigRequestSchema = z.object({
  transactionLimit: z.int().min(0),
  overagePolicy,
});

export const organizationConfigSchema = configSchema.extend({
  organizationId: z.string(),
  organizationName: z.string(),
  planKey: z.string(),
});

export function presentOrganizationConfig({
  organization,
  catalog,
  terms,
}: {
  organization: { id: string; name: string };
  catalog: Catalog;
  terms: Terms;
}): z.infer<typeof organizationConfigSchema> {
  return {
    organizationId: organization.id,
    organizationName: organization.name,
    ...presentConfig(terms, meterIn(catalog, 'transactions_meter')),
    planKey: terms.plan.key,
  };
}

export const planConfigRequestSchema = configSchema;

export const planConfigSchema = configSchema.extend({
  id: z.string(),
  planKey: z.string(),
  displayName: z.string(),
});

export function presentPlanConfig(plan: Plan, meter: Meter): z.infer<typeof planConfigSchema> {
  return {
    id: planIdOf(plan),
    planKey: plan.key,
    displayName: plan.name,
    ...presentConfig(planTerms(plan), meter),
  };
}

export function presentPlanConfigs(catalog: Catalog): z.infer<typeof planConfigSchema>[] {
  const meter = meterIn(catalog, 'transactions_meter');
  return catalog.plans
    .filter(({ archived }) => !archived)
    .map((plan) => presentPlanConfig(plan, meter));
}
