import { z } from 'zod';
import { BOUNDS } from '@/lib/domain/bounds';
import { instantSchema } from '@/lib/domain/time';
import { idSchema, textSchema } from '@/lib/domain/text';

export const quantitySchema = z
  .int({ error: 'must be a whole number' })
  .max(BOUNDS.quantity, `must be at most ${BOUNDS.quantity}`)
  .min(-BOUNDS.quantity, `must be at least -${BOUNDS.quantity}`);

/**
 * A usage event as it is sent, over HTTP or Redis. Strict, because a misspelled `quantity` would
 * otherwise be billed as 1. An optional field may be null.
 */
export const eventSchema = z.strictObject({
  id: idSchema.describe('Unique within the organization, for good. Reuse it to retry.'),
  meter: textSchema(),
  quantity: quantitySchema.default(1).describe('Negative only to lower a gauge.'),
  operation: textSchema().nullish(),
  organization_id: idSchema.nullish().describe('Names the customer when the service key is used.'),
  api_key: textSchema().nullish().describe('Names the customer by their key, which is verified.'),
  timestamp: instantSchema.nullish().describe('Service key only. Now when left out.'),
  enforce: z
    .boolean()
    .nullish()
    .describe(
      'Service key only. False stores work that is already done, whatever the limits, and waives what passes the cap.',
    ),
  success: z.boolean().nullish(),
  duration_ms: z.number().min(0).max(BOUNDS.durationMs).transform(Math.round).nullish(),
});

export type SentEvent = z.output<typeof eventSchema>;
