import { z } from 'zod';
import { nanosToDollars } from './money';
import { mapValues, filterRecord } from './records';
import { overridesSchema, type Overrides, type OverridesDocument, type Lifetime } from './terms';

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

const OVERRIDE_FIELDS = allowanceOverrideSchema.keyof().options;

/** Each field's value, or `FOLLOWS_PLAN`. */
export const overrideChangeShape = mapValues<z.ZodOptional<z.ZodType>, z.ZodType>(
  allowanceOverrideSchema.shape,
  (field) => z.union([field.unwrap(), z.literal(FOLLOWS_PLAN)]).optional(),
);

/** @param change as read by `overrideChangeShape` */
export function changeOverride(
  override: AllowanceOverride,
  change: Record<string, unknown>,
): AllowanceOverride {
  const fields = Object.entries<unknown>({ ...override, ...change });
  return Object.fromEntries(fields.filter(([, value]) => value !== FOLLOWS_PLAN));
}

/** Every field as the API spells it, overridden or not. */
export function overrideFields(override: AllowanceOverride): Record<string, unknown> {
  const { allowances } = overridesDocument({ allowances: { override }, features: {} });
  return {
    ...Object.fromEntries(OVERRIDE_FIELDS.map((field) => [field, FOLLOWS_PLAN])),
    ...allowances.override,
  };
}
