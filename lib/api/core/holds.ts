import { z } from 'zod';
import { BOUNDS } from '@/lib/domain/bounds';
import type { Admitted } from '@/lib/domain/metering/types';
import { isoSeconds } from '@/lib/domain/time';
import { eventSchema, quantitySchema } from '@/lib/services/metering/event-schema';
import { admittedSchema, presentAdmitted, verdictSchema } from './metering';

export const holdRequestSchema = eventSchema.omit({ timestamp: true, enforce: true }).extend({
  expires_in: z.int().min(1).max(BOUNDS.holdSeconds).default(300).describe('Seconds.'),
});

export const holdResponseSchema = admittedSchema.extend({
  expires_at: z.iso.datetime(),
});

export function presentHold(id: string, hold: Admitted): z.infer<typeof holdResponseSchema> {
  const expires_at = isoSeconds(hold.expiresAt as Date);
  return { ...presentAdmitted(id, hold), expires_at };
}

export const settleRequestSchema = eventSchema
  .pick({ organization_id: true, api_key: true, success: true, duration_ms: true })
  .extend({ quantity: quantitySchema.min(0, 'must not be negative') });

export const settleResponseSchema = admittedSchema.extend({
  excess: verdictSchema.optional().describe('The verdict on what went beyond the hold.'),
});
