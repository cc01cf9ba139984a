import { z } from 'zod';
import { keySchema } from './key';

/**
 * Some API responses have a fixed place for "the" meter of a business. This says which meter
 * fills each place. It has no part in any billing rule, and keeps the catalog file's spelling.
 */
export const presentationSchema = z.strictObject({
  primary_meter: keySchema.optional(),
  tokens_meter: keySchema.optional(),
  requests_meter: keySchema.optional(),
  transactions_meter: keySchema.optional(),
});

export type Presentation = z.infer<typeof presentationSchema>;
