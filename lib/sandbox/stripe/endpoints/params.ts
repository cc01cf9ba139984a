// Every value on the wire is text, and an empty one means "unset".
import { z } from 'zod';

const MAX_EXPAND_DEPTH = 4;

export const text = z.string().min(1, 'cannot be unset').max(5000);
export const integer = z
  .string()
  .regex(/^-?\d{1,15}$/, 'must be an integer')
  .transform(Number);
export const flag = z.enum(['true', 'false']).transform((value) => value === 'true');
export const address = z.url({ protocol: /^https?$/ });
export const usd = z.literal('usd');
export const interval = z.enum(['month', 'year']);
export const prorationBehavior = z.enum(['always_invoice', 'create_prorations', 'none']);
const billingMode = z.strictObject({ type: z.literal('flexible') });

export function between(min: number, max: number): z.ZodType<number> {
  return integer.pipe(z.number().min(min).max(max));
}

export function unsettable<T>(schema: z.ZodType<T>): z.ZodType<T | null> {
  return z.preprocess((value) => (value === '' ? null : value), schema.nullable());
}

/** An object whose fields are all optional, and that has no others. */
export function some<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<{ -readonly [Key in keyof Shape]: z.ZodOptional<Shape[Key]> }, z.core.$strict> {
  return z.object(shape).strict().partial() as ReturnType<typeof some<Shape>>;
}

export const metadata = z
  .record(z.string().max(40), z.string().max(500))
  .refine((entries) => Object.keys(entries).length <= 50, 'may have at most 50 keys');

const quantity = between(0, 999_999);
export const pricedItems = z
  .array(z.strictObject({ price: text, quantity: quantity.default(1) }))
  .min(1)
  .max(20);

export const newSubscription = {
  metadata,
  billing_mode: billingMode,
  trial_period_days: between(1, 730),
  trial_end: integer,
  trial_settings: z.strictObject({
    end_behavior: z.strictObject({ missing_payment_method: z.enum(['cancel', 'create_invoice']) }),
  }),
};

export const change = {
  items: z.array(some({ id: text, price: text, quantity, deleted: flag })).max(20),
  proration_behavior: prorationBehavior,
  proration_date: integer,
  billing_cycle_anchor: z.strictObject({ type: z.enum(['now', 'unchanged']) }),
  trial_end: z.literal('now'),
};

export const cancellation = {
  cancel_at_period_end: flag,
  cancel_at: unsettable(z.union([integer, z.enum(['min_period_end', 'max_period_end'])])),
};

export const expandSchema = z
  .array(
    text.refine(
      (path) => path.split('.').length <= MAX_EXPAND_DEPTH,
      `cannot go deeper than ${MAX_EXPAND_DEPTH} levels`,
    ),
  )
  .optional();

export const pageSchema = z.object({
  limit: between(1, 100).default(10),
  starting_after: text.optional(),
});

export const createdRange = some({ gt: integer, gte: integer, lt: integer, lte: integer });

export function isWithin(instant: number, range: z.output<typeof createdRange> = {}): boolean {
  const { gt = -Infinity, gte = -Infinity, lt = Infinity, lte = Infinity } = range;
  return instant > gt && instant >= gte && instant < lt && instant <= lte;
}

/** A filter that was not sent lets everything through. */
export function fits<T>(value: T, wanted: T | undefined): boolean {
  return wanted === undefined || value === wanted;
}
