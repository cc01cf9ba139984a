import { z } from 'zod';
import { featureValueSchema } from '@/lib/domain/catalog/document';
import { POLICIES } from '@/lib/domain/catalog/types';
import { nanosToDollars } from '@/lib/domain/money';
import { unitRateNanos } from '@/lib/domain/pricing/price';
import { isoSeconds } from '@/lib/domain/time';
import type { Entitlements } from '@/lib/services/metering/get-entitlements';

const limit = z.int().nullable().describe('Null is unlimited.');

export const entitlementsSchema = z.object({
  organization_id: z.string(),
  plan: z.object({ key: z.string(), name: z.string() }),
  suspended: z.boolean().describe('Usage is refused until an unpaid invoice is paid.'),
  features: z
    .record(z.string(), featureValueSchema)
    .describe('Every active feature: true or false, a number, or null for an unlimited number.'),
  limits: z
    .record(
      z.string(),
      z.object({
        limit,
        used: z.int(),
        remaining: limit,
        policy: z.enum(POLICIES),
        rate_usd: z.number().describe('For each unit past the limit, when the policy is `bill`.'),
        per_minute: limit,
        per_hour: limit,
        resets_at: z.iso.datetime().nullable().describe('Null for a gauge.'),
      }),
    )
    .describe('Every active meter, by its key.'),
  max_api_keys: limit,
  max_webhook_endpoints: limit,
});

export function presentEntitlements(
  entitlements: Entitlements,
): z.infer<typeof entitlementsSchema> {
  const { plan, suspended, features, meters } = entitlements;
  return {
    organization_id: entitlements.organizationId,
    plan: { key: plan.key, name: plan.name },
    suspended,
    features,
    limits: Object.fromEntries(
      meters.map(({ meter, allowance, span, limit, used, remaining }) => [
        meter.key,
        {
          limit,
          used,
          remaining,
          policy: allowance.policy,
          rate_usd: nanosToDollars(unitRateNanos(allowance.price)),
          per_minute: allowance.perMinute,
          per_hour: allowance.perHour,
          resets_at: span && isoSeconds(span.end),
        },
      ]),
    ),
    max_api_keys: plan.maxApiKeys,
    max_webhook_endpoints: plan.maxWebhookEndpoints,
  };
}
