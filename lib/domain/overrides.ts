import { z } from 'zod';
import { nanosToDollars } from './money';
import { mapValues } from './records';
import { overridesSchema, type Overrides, type OverridesDocument } from './terms';

export const allowanceOverrideSchema = overridesSchema.shape.allowances.unwrap().valueType;

/** `rate_usd` is in nano-dollars once parsed. */
export type AllowanceOverride = Overrides['allowances'][string];

/** As stored and as sent, without meters for which nothing is overridden. */
export function overridesDocument({
  allowances,
  features,
}: Overrides): Required<OverridesDocument> {
  const entries = Object.entries(allowances).flatMap(([key, { rate_usd, ...rest }]) => {
    const rate = rate_usd === undefined ? undefined : nanosToDollars(rate_usd);
    const fields = Object.entries({ ...rest, rate_usd: rate }).filter(([, v]) => v !== undefined);
    return fields.length === 0 ? [] : [[key, Object.fromEntries(fields)] as const];
  });
  return { allowances: Object.fromEntries(entries), features };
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
