import { z } from 'zod';
import { isoSeconds } from '@/lib/domain/time';
import { idSchema } from '@/lib/domain/text';
import type { AuditPage } from '@/lib/services/insights/list-audit';
import { changeSchema, presentChange } from './changes';
import { pageSchema } from './paging';

export const auditQuerySchema = z.object({
  organization_id: idSchema.optional(),
  topic: z
    .string()
    .regex(/^[a-z_]{1,50}$/, 'must be the first word of an action, such as budget')
    .optional()
    .describe('The first word of an action, such as `budget`.'),
  before: z
    .string()
    .regex(/^\d{1,18}$/, 'must be the `next` of an earlier page')
    .transform((id) => BigInt(id))
    .optional()
    .describe('The `next` of the page before.'),
  limit: pageSchema.shape.limit,
});

export const auditPageSchema = z.object({
  entries: z.array(
    z.object({
      id: z.string(),
      organization_id: z.string().nullable().describe('Null for a change to the installation.'),
      actor: z.object({
        type: z
          .string()
          .describe('session, admin, api_key, service, stripe, clerk, cli or system.'),
        id: z.string().nullable(),
        name: z.string().nullable(),
      }),
      action: z.string().describe('As "budget.set".'),
      target: z.string().nullable(),
      before: z.unknown(),
      after: z.unknown(),
      changes: z.array(changeSchema),
      created_at: z.iso.datetime(),
    }),
  ),
  next: z.string().nullable(),
});

export function presentAudit({
  entries,
  next,
  catalog,
}: AuditPage): z.infer<typeof auditPageSchema> {
  return {
    entries: entries.map((entry) => ({
      id: String(entry.id),
      organization_id: entry.organizationId || null,
      actor: { type: entry.actorType, id: entry.actorId, name: entry.actorName },
      action: entry.action,
      target: entry.target,
      before: entry.before,
      after: entry.after,
      changes: entry.changes.map((change) => presentChange(catalog, change)),
      created_at: isoSeconds(entry.createdAt),
    })),
    next: next === null ? null : String(next),
  };
}
