import { z } from 'zod';

/** Keys become field names, addresses and Stripe ids, so they are kept plain. */
export const keySchema = z
  .string()
  .regex(/^[a-z][a-z0-9_-]{0,49}$/, 'must be up to 50 of a-z, 0-9, _ and -, starting with a letter')
  .refine((key) => !(key in Object.prototype), 'is a reserved word');
