import { z } from 'zod';
import { idSchema, textSchema } from '@/lib/domain/text';
import { instantSchema } from '@/lib/domain/time';
import type { EventFilter } from '@/lib/services/metering/voids/find-events';

const voidFields = {
  reason: z.string().trim().pipe(textSchema(500)).describe("Shown in the organization's activity."),
  dry_run: z.boolean().optional().describe('Answers with what it would do, and changes nothing.'),
};

export const voidEventSchema = z.strictObject({ organization_id: idSchema, ...voidFields });

export const voidEventsSchema = z.strictObject({
  organization_id: idSchema.optional().describe('Every organization when left out.'),
  filter: z
    .strictObject({
      import_id: idSchema.optional(),
      meter: textSchema().optional(),
      operation: textSchema().optional(),
      from: instantSchema.optional(),
      to: instantSchema.optional().describe('Not itself included.'),
    })
    .describe('At least one field. An event must match all that are given.'),
  ...voidFields,
});

export function readFilter({
  import_id,
  meter,
  ...rest
}: z.output<typeof voidEventsSchema>['filter']): EventFilter {
  return { importId: import_id, meterKey: meter, ...rest };
}

export const voidedSchema = z.object({
  events: z.int().describe('Without those that were voided before.'),
  units: z.int(),
  credited: z.string().describe('By how much the charges fell, in exact decimal dollars.'),
});
