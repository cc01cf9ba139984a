import { z } from 'zod';
import { featureValueSchema } from './catalog/document';
import { nanosToDollars } from './money';
import { mapValues, filterRecord } from './records';
import {
  lifetimeSchema,
  overridesSchema,
  type Overrides,
  type OverridesDocument,
  type Lifetime,
} from './terms';

export const allowanceOverrideSchema = overridesSchema.shape.allowances.unwrap().valueType;

/** `rate_usd` is in nano-dollars once parsed. */
export type AllowanceOverride = Overrides['allowances'][string];

/** As stored and as sent, without meters for which nothing is overridden. */
export function overridesDocument({
  allowances,
  features,
  feature_lifetimes = {},
}: Omit<Overrides, 'feature_lifetimes'> & Partial<Overrides>): OverridesDocument &
  Required<Pick<OverridesDocument, 'allowances' | 'features'>> {
  const entries = Object.entries(allowances).flatMap(([key, override]) => {
    const { rate_usd, keep_on_plan_change, expires_at, ...rest } = override;
    const rate = rate_usd === undefined ? undefined : nanosToDollars(rate_usd);
    const fields = filterRecord(
      { ...rest, rate_usd: rate },
      (_field, value) => value !== undefined,
    );
    return isEmpty(fields)
      ? []
      : [[key, { ...fields, ...lifetimeDocument({ keep_on_plan_change, expires_at }) }] as const];
  });
  const lifetimes = filterRecord(
    mapValues(feature_lifetimes, lifetimeDocument),
    (key, lifetime) => Object.hasOwn(features, key) && !isEmpty(lifetime),
  );
  return {
    allowances: Object.fromEntries(entries),
    features,
    ...(!isEmpty(lifetimes) && { feature_lifetimes: lifetimes }),
  };
}

function lifetimeDocument({ keep_on_plan_change, expires_at }: Lifetime): Lifetime {
  return { ...(keep_on_plan_change && { keep_on_plan_change }), ...(expires_at && { expires_at }) };
}

function isEmpty(fields: object): boolean {
  return Object.keys(fields).length === 0;
}

/** Stands for a field that is not overridden, since null means unlimited. */
export const FOLLOWS_PLAN = 'plan';

export const featureOverrideSchema = lifetimeSchema.extend({ value: featureValueSchema });

/** With no value, the feature follows the plan. */
export type FeatureOverride = Partial<z.infer<typeof featureOverrideSchema>>;

export function featureOverrideOf(overrides: Overrides, key: string): FeatureOverride {
  if (!Object.hasOwn(overrides.features, key)) return {};
  return { value: overrides.features[key], ...overrides.feature_lifetimes[key] };
}

/** A change of an override: any of its fields, each with a value or `FOLLOWS_PLAN`. */
export function changeShapeOf({ shape }: z.ZodObject): Record<string, z.ZodType> {
  return mapValues(shape, (field: z.ZodType) =>
    z.union([field, z.literal(FOLLOWS_PLAN)]).optional(),
  );
}

/** @param change as read by `changeShapeOf` */
export function changeOverride<Override extends object>(
  override: Override,
  change: Record<string, unknown>,
): Override {
  return filterRecord<unknown>(
    { ...override, ...change },
    (_field, value) => value !== FOLLOWS_PLAN,
  ) as Override;
}

/** Every field as the API spells it, overridden or not. */
type OverrideFields = Record<string, string | number | boolean | null>;

export function allowanceFields(override: AllowanceOverride): OverrideFields {
  const { allowances } = overridesDocument({ allowances: { override }, features: {} });
  return { ...noneOf(allowanceOverrideSchema), ...allowances.override };
}

export function featureFields({ value, ...lifetime }: FeatureOverride): OverrideFields {
  const own = value === undefined ? {} : { value, ...lifetimeDocument(lifetime) };
  return { ...noneOf(featureOverrideSchema), ...own };
}

function noneOf({ shape }: z.ZodObject): Record<string, string> {
  return mapValues(shape, () => FOLLOWS_PLAN);
}
