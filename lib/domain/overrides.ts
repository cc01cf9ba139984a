import { nanosToDollars } from './money';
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
