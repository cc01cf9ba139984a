import { z } from 'zod';
import { meterIn, percentUsed } from '@/lib/api/compatibility/meters';
import { rateLimitedMeters } from '@/lib/api/compatibility/named-fields';
import { comparePlanRanks, isOnOffer } from '@/lib/domain/billing/plan-change';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { meterStatus } from '@/lib/services/metering/list-meters';

const limit = z.int().nullable().describe('Null is unlimited.');

export const quotaStatusSchema = z.object({
  subscription_tier: z.string(),
  quota: z
    .object({ percent_used: z.number() })
    .catchall(z.number().nullable())
    .describe('Also `total_<meter>`, `used_<meter>` and `remaining_<meter>` for the tokens meter.'),
  rate_limits: z
    .record(z.string(), z.object({ limit, current: z.int(), reset_in_seconds: z.int() }))
    .describe('As `<meter>_per_minute`.'),
  resource_usage: z.record(z.string(), z.object({ used: z.int(), limit })),
  can_upgrade: z.boolean().describe('Whether the catalog offers a plan above this one.'),
  upgrade_url: z.string().describe('A path in the portal.'),
});

export function presentQuotaStatus(book: UsageBook): z.infer<typeof quotaStatusSchema> {
  const { catalog, terms } = book;
  const tokens = meterStatus(book, meterIn(catalog, 'tokens_meter'));
  const named = catalog.presentation.reports?.resources;
  const resources = activeMeters(catalog).filter(
    ({ key, kind }) => named?.includes(key) ?? kind === 'gauge',
  );
  return {
    subscription_tier: terms.plan.key,
    quota: {
      [`total_${tokens.meter.key}`]: tokens.limit,
      [`used_${tokens.meter.key}`]: tokens.used,
      [`remaining_${tokens.meter.key}`]: tokens.remaining,
      percent_used: percentUsed(tokens),
    },
    rate_limits: Object.fromEntries(
      rateLimitedMeters(catalog).map((meter) => {
        const { limit, used, resetInSeconds } = book.rateUse(meter).minute;
        const use = { limit, current: used, reset_in_seconds: resetInSeconds };
        return [`${meter.key}_per_minute`, use];
      }),
    ),
    resource_usage: Object.fromEntries(
      resources.map((meter) => {
        const { used, limit } = meterStatus(book, meter);
        return [meter.key, { used, limit }];
      }),
    ),
    can_upgrade: catalog.plans.some(
      (plan) => isOnOffer(plan) && comparePlanRanks(catalog, plan.key, terms.plan.key) > 0,
    ),
    upgrade_url: '/dashboard/plan',
  };
}
