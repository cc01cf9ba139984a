import { z } from 'zod';
import { nanosToDecimal } from '@/lib/domain/money';
import { idSchema } from '@/lib/domain/text';
import { isoSeconds } from '@/lib/domain/time';
import type { SearchedEvent } from '@/lib/services/insights/admin/search-events';

export const eventQuerySchema = z.object({
  id: idSchema.optional().describe("The event's id, exactly as it was sent."),
  organization_id: idSchema.optional().describe('Without `id`, its latest events are listed.'),
});

export const foundEventSchema = z.object({
  id: z.string(),
  organization_id: z.string(),
  meter: z.string(),
  operation: z.string().nullable(),
  quantity: z.int(),
  units: z.int(),
  mode: z.enum(['live', 'test', 'history']),
  charge: z.string().describe('When it was accepted, in exact decimal dollars.'),
  waived: z.string().describe('What it was worth past a cap, and was not charged.'),
  period: z.string(),
  import_id: z.string().nullable(),
  occurred_at: z.iso.datetime(),
  void: z.object({ reason: z.string(), voided_at: z.iso.datetime() }).nullable(),
});

export function presentEvent(event: SearchedEvent): z.infer<typeof foundEventSchema> {
  return {
    id: event.id,
    organization_id: event.organizationId,
    meter: event.meterKey,
    operation: event.operation || null,
    quantity: event.quantity,
    units: event.units,
    mode: event.mode,
    charge: nanosToDecimal(event.chargeNanos),
    waived: nanosToDecimal(event.waivedNanos),
    period: event.periodId,
    import_id: event.importId,
    occurred_at: isoSeconds(event.occurredAt),
    void: event.void && { reason: event.void.reason, voided_at: isoSeconds(event.void.voidedAt) },
  };
}
