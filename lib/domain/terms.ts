import { z } from 'zod';
import { featureValueSchema, limitSchema, rateSchema } from './catalog/document';
import { keySchema } from './catalog/key';
import { planInForce } from './catalog/lookup';
import {
  POLICIES,
  type Catalog,
  type FeatureValue,
  type Meter,
  type Plan,
  type PlanAllowance,
} from './catalog/types';

/** An admin's changes to a plan's terms, as stored and as sent. What is left out follows the plan. */
export const overridesSchema = z.strictObject({
  allowances: z
    .record(
      keySchema,
      z.strictObject({
        limit: limitSchema.optional(),
        policy: z.enum(POLICIES).optional(),
        rate_usd: rateSchema.optional(),
        per_minute: limitSchema.optional(),
        per_hour: limitSchema.optional(),
      }),
    )
    .default({}),
  features: z.record(keySchema, featureValueSchema).default({}),
});

export type OverridesDocument = z.input<typeof overridesSchema>;
export type Overrides = z.output<typeof overridesSchema>;

export type Allowance = PlanAllowance & { rateNanos: bigint };

/** What one organization may use: its plan, with an admin's overrides on top. */
export interface Terms {
  plan: Plan;
  overrides: Overrides;
}

const NO_OVERRIDES: Overrides = { allowances: {}, features: {} };

export const NOT_INCLUDED: PlanAllowance = {
  limit: 0,
  policy: 'hard_limit',
  rateNanos: null,
  perMinute: null,
  perHour: null,
};

export function planTerms(plan: Plan): Terms {
  return { plan, overrides: NO_OVERRIDES };
}

export function termsOf(
  catalog: Catalog,
  organization: { planKey: string | null; overrides: unknown },
): Terms {
  const plan = planInForce(catalog, organization.planKey);
  if (organization.overrides === null) return planTerms(plan);
  return { plan, overrides: overridesSchema.parse(organization.overrides) };
}

export function allowanceFor({ plan, overrides }: Terms, meter: Meter): Allowance {
  const base = plan.allowances[meter.key] ?? NOT_INCLUDED;
  const override = overrides.allowances[meter.key];
  return {
    limit: overridden(override?.limit, base.limit),
    policy: override?.policy ?? base.policy,
    rateNanos: override?.rate_usd ?? base.rateNanos ?? meter.rateNanos,
    perMinute: overridden(override?.per_minute, base.perMinute),
    perHour: overridden(override?.per_hour, base.perHour),
  };
}

/** Every active feature, with false or 0 for those that the terms leave out. */
export function featuresOf(catalog: Catalog, terms: Terms): Record<string, FeatureValue> {
  const active = catalog.features.filter(({ archived }) => !archived);
  return Object.fromEntries(
    active.map(({ key, kind }) => {
      const planned = overridden(terms.plan.features[key], kind === 'boolean' ? false : 0);
      return [key, overridden(terms.overrides.features[key], planned)];
    }),
  );
}

export function isSuspended(organization: { suspendedAt: Date | null }, now: Date): boolean {
  return organization.suspendedAt !== null && organization.suspendedAt <= now;
}

/** Not `??`: null means unlimited, and so overrides. */
function overridden<T>(override: T | undefined, base: T): T {
  return override === undefined ? base : override;
}
