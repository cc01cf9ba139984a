import { z } from 'zod';
import { BOUNDS } from './bounds';
import { featureValueSchema, limitSchema, rateSchema } from './catalog/document';
import { keySchema } from './catalog/key';
import { planInForce } from './catalog/lookup';
import {
  POLICIES,
  type Catalog,
  type FeatureValue,
  type Meter,
  type OperatorLimits,
  type Plan,
  type PlanAllowance,
} from './catalog/types';
import { spanAround } from './periods/period';
import { flatPrice, type Price } from './pricing/price';
import { filterRecord } from './records';
import { FIRST_TENURE, readTenure, type Tenure } from './tenure';

/** How long an override lasts. Without these, it ends with the next change of plan. */
export const lifetimeSchema = z.strictObject({
  keep_on_plan_change: z.boolean().optional(),
  expires_at: z.iso.datetime({ offset: true, error: 'must be a time with a zone' }).optional(),
});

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
        ...lifetimeSchema.shape,
      }),
    )
    .default({}),
  features: z.record(keySchema, featureValueSchema).default({}),
  feature_lifetimes: z.record(keySchema, lifetimeSchema).default({}),
});

export type OverridesDocument = z.input<typeof overridesSchema>;
export type Overrides = z.output<typeof overridesSchema>;

export type Lifetime = z.infer<typeof lifetimeSchema>;

/** The limit is the organization's own: for all its seats, and less what an upgrade withheld. */
export type Allowance = PlanAllowance & { price: Price };

/** What one organization may use at some instant: its plan, with an admin's overrides on top. */
export interface Terms {
  plan: Plan;
  overrides: Overrides;
  tenure: Tenure;
}

/** The columns of an organization, or of its past, that its terms come from. */
export interface StoredTerms {
  planKey: string | null;
  overrides: unknown;
  tenure: unknown;
}

const NO_OVERRIDES: Overrides = { allowances: {}, features: {}, feature_lifetimes: {} };

export const NOT_INCLUDED: PlanAllowance = {
  limit: 0,
  policy: 'hard_limit',
  price: null,
  perSeat: false,
  perMinute: null,
  perHour: null,
};

export function planTerms(plan: Plan, seats = 1): Terms {
  return { plan, overrides: NO_OVERRIDES, tenure: { ...FIRST_TENURE, seats } };
}

export function termsOf(catalog: Catalog, stored: StoredTerms, at: Date): Terms {
  const tenure = readTenure(stored.tenure);
  const plan = planInForce(catalog, stored.planKey);
  const feeEnded = tenure.fee !== null && at.getTime() >= tenure.fee.endMs;
  return {
    plan,
    overrides: filterOverrides(
      readOverrides(stored),
      ({ expires_at }) => !expires_at || new Date(expires_at) > at,
    ),
    tenure: feeEnded ? { ...tenure, withheld: withheldPastFee(catalog, plan, tenure) } : tenure,
  };
}

/**
 * We hear of a fee's end a little after it. Meanwhile a renewal is taken for granted, but a plan
 * that is being left brings nothing new: a period that begins then has its successor's allowance.
 */
function withheldPastFee(catalog: Catalog, plan: Plan, tenure: Tenure): Tenure['withheld'] {
  const { successor, fee, beganMs } = tenure;
  if (!successor || !fee) return {};
  const end = new Date(fee.endMs);
  const anchor = plan.usagePeriod === 'subscription' && beganMs !== null ? new Date(beganMs) : null;
  if (spanAround(end, anchor).start < end) return tenure.withheld;
  const leaving = planTerms(plan, tenure.seats);
  const next = planTerms(planInForce(catalog, successor.planKey), successor.seats);
  const entries = catalog.meters.flatMap((meter) => {
    const fall =
      (allowanceFor(leaving, meter).limit ?? 0) - (allowanceFor(next, meter).limit ?? Infinity);
    return meter.kind === 'monthly' && fall > 0 ? [[meter.key, fall] as const] : [];
  });
  return Object.fromEntries(entries);
}

/** Expired ones too. */
export function readOverrides({ overrides }: Pick<StoredTerms, 'overrides'>): Overrides {
  return overrides === null ? NO_OVERRIDES : overridesSchema.parse(overrides);
}

export function filterOverrides(
  overrides: Overrides,
  keep: (lifetime: Lifetime) => boolean,
): Overrides {
  if (overrides === NO_OVERRIDES) return overrides;
  const { allowances, features, feature_lifetimes } = overrides;
  const keepsFeature = (key: string): boolean =>
    key in features && keep(feature_lifetimes[key] ?? {});
  return {
    allowances: filterRecord(allowances, (_key, override) => keep(override)),
    features: filterRecord(features, keepsFeature),
    feature_lifetimes: filterRecord(feature_lifetimes, keepsFeature),
  };
}

export function operatorLimitsOf({ plan, tenure }: Terms): OperatorLimits {
  const { spendLimitCents, trialSpendLimitCents, invoiceThresholdCents } = plan;
  return { spendLimitCents, trialSpendLimitCents, invoiceThresholdCents, ...tenure.operatorLimits };
}

export function allowanceFor({ plan, overrides, tenure }: Terms, meter: Meter): Allowance {
  const base = plan.allowances[meter.key] ?? NOT_INCLUDED;
  const override = overrides.allowances[meter.key];
  const whole =
    base.limit && Math.min(base.limit * (base.perSeat ? tenure.seats : 1), BOUNDS.unitsPerPeriod);
  const limit = whole && Math.max(0, whole - (tenure.withheld[meter.key] ?? 0));
  return {
    limit: overridden(override?.limit, limit),
    perSeat: base.perSeat && override?.limit === undefined,
    policy: override?.policy ?? base.policy,
    price:
      override?.rate_usd === undefined ? (base.price ?? meter.price) : flatPrice(override.rate_usd),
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
