import { z } from 'zod';
import { nanosToDecimal } from '@/lib/domain/money';
import type { PastImport } from '@/lib/services/metering/imports/import-log';

const count = z.int().nullable().describe('Null while the import runs, or if it was cut short.');

export const pastImportSchema = z.object({
  import_id: z.string(),
  started_at: z.iso.datetime(),
  undone_at: z.iso.datetime().nullable(),
  actor: z.object({ type: z.string(), id: z.string().nullable(), name: z.string().nullable() }),
  options: z.record(z.string(), z.unknown()),
  organizations: z.int(),
  organization_id: z.string().nullable().describe('Null unless the file named exactly one.'),
  meters: z.array(z.string()),
  first_timestamp: z.iso.datetime().nullable().describe('Null when no row had a time.'),
  last_timestamp: z.iso.datetime().nullable(),
  rows: z.int(),
  skipped: z.int(),
  accepted: count,
  duplicate: count,
  refused: count,
  charge: z.string().nullable().describe('What the accepted rows cost, in exact decimal dollars.'),
});

export function presentPastImport(past: PastImport): z.infer<typeof pastImportSchema> {
  return {
    import_id: past.id,
    started_at: past.startedAt.toISOString(),
    undone_at: past.undoneAt?.toISOString() ?? null,
    actor: { type: past.actorType, id: past.actorId, name: past.actorName },
    options: past.options,
    organizations: past.organizationIds.length,
    organization_id: past.organizationId || null,
    meters: past.meterKeys,
    first_timestamp: past.firstAt?.toISOString() ?? null,
    last_timestamp: past.lastAt?.toISOString() ?? null,
    rows: past.rows,
    skipped: past.skipped,
    accepted: past.accepted,
    duplicate: past.duplicate,
    refused: past.refused,
    charge: past.chargeNanos === null ? null : nanosToDecimal(past.chargeNanos),
  };
}
