import { z } from 'zod';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { FieldSource } from '@/lib/domain/catalog/presentation';
import type { Catalog, FeatureValue, Meter } from '@/lib/domain/catalog/types';
import { isRateLimited } from '@/lib/domain/metering/rate-limit';
import { allowanceFor, featuresOf, planTerms, type Terms } from '@/lib/domain/terms';

/** Response fields that the catalog names, each with the source of its value. */
export type NamedFields = Record<string, FieldSource>;

export const namedValuesSchema = z
  .record(z.string(), z.union([z.boolean(), z.int(), z.null()]))
  .describe('The catalog names these fields. Null is unlimited.');

/** A field whose meter or feature is archived or gone is left out. */
export function fillFields(
  catalog: Catalog,
  terms: Terms,
  fields: NamedFields,
): Record<string, FeatureValue> {
  const features = featuresOf(catalog, terms);
  const allowances = new Map(
    activeMeters(catalog).map((meter) => [meter.key, allowanceFor(terms, meter)]),
  );
  const valueOf = (source: FieldSource): FeatureValue | undefined => {
    if ('feature' in source) return features[source.feature];
    if ('limit' in source) return allowances.get(source.limit)?.limit;
    if ('per_minute' in source) return allowances.get(source.per_minute)?.perMinute;
    if ('per_hour' in source) return allowances.get(source.per_hour)?.perHour;
    return source.plan === 'max_api_keys' ? terms.plan.maxApiKeys : terms.plan.maxWebhookEndpoints;
  };
  return Object.fromEntries(
    Object.entries(fields).flatMap(([name, source]) => {
      const value = valueOf(source);
      return value === undefined ? [] : [[name, value]];
    }),
  );
}

/** "tokens_per_month", "messages_per_day", or a gauge's bare key. */
export function keyWithPeriod({ key, kind }: Meter): string {
  return key + { monthly: '_per_month', daily: '_per_day', gauge: '' }[kind];
}

export function limitFields(catalog: Catalog, nameOf: (meter: Meter) => string): NamedFields {
  return Object.fromEntries(
    activeMeters(catalog).map((meter) => [nameOf(meter), { limit: meter.key }]),
  );
}

export function featureFields(catalog: Catalog): NamedFields {
  return Object.fromEntries(catalog.features.map(({ key }) => [key, { feature: key }]));
}

/** Those that any plan limits, so that every plan has the same fields. */
export function rateLimitedMeters(catalog: Catalog): Meter[] {
  return activeMeters(catalog).filter((meter) =>
    catalog.plans.some((plan) => isRateLimited(allowanceFor(planTerms(plan), meter))),
  );
}

export function rateFields(catalog: Catalog): NamedFields {
  return Object.fromEntries(
    rateLimitedMeters(catalog).flatMap(({ key }): [string, FieldSource][] => [
      [`${key}_per_minute`, { per_minute: key }],
      [`${key}_per_hour`, { per_hour: key }],
    ]),
  );
}
