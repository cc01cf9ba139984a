import { z } from 'zod';
import { requireMeter } from '@/lib/domain/catalog/lookup';
import { keySchema } from '@/lib/domain/catalog/key';
import type { CatalogEdit } from '@/lib/domain/catalog/edits';
import { POLICIES } from '@/lib/domain/catalog/types';
import { WARNING_CODES } from '@/lib/domain/catalog/warnings';
import type { ErrorCode } from '@/lib/domain/error-codes';
import { describeChange } from '@/lib/domain/audit/describe-change';
import { isoSeconds } from '@/lib/domain/time';
import { idSchema } from '@/lib/domain/text';
import type { Caller } from '@/lib/services/accounts/caller';
import type { Origin } from '@/lib/services/catalog/catalog-file';
import { OVERWRITES } from '@/lib/services/operations/catalog-edits/carry-over';
import {
  previewCatalogEdit,
  saveCatalog,
} from '@/lib/services/operations/catalog-edits/save-catalog';
import type { Context } from '@/lib/services/context';
import { changeSchema, presentChange } from './changes';

const editQuerySchema = z
  // Strict, because a misspelled `dry_run` would otherwise save.
  .strictObject({
    version: z.coerce
      .number({ error: 'must be the catalog version that this edit is based on' })
      .int()
      .min(1)
      .optional()
      .describe(
        'The version that must still be stored. Needed unless it is a dry run, or `based_on` is given.',
      ),
    based_on: z.coerce
      .number({ error: 'must be the catalog version that this edit began from' })
      .pipe(z.int32().min(1))
      .optional()
      .describe(
        'The version that the edit began from. What others have changed since is kept. An exported file names its own.',
      ),
    overwrite: z
      .enum(OVERWRITES)
      .optional()
      .describe(
        "Which of those changes to replace: `none` (the default), the `conflicts` with this edit's, or `all`.",
      ),
    dry_run: z
      .stringbool()
      .optional()
      .describe('Answers with the changes and whom they affect, and saves nothing.'),
  })
  .refine(({ version, based_on, dry_run }) => dry_run || (version ?? based_on) !== undefined, {
    path: ['version'],
    error: 'is needed to save: take it from a dry run or from GET /api/v1/admin/catalog',
  });

const editResponseSchema = z.object({
  version: z.int().describe('The version now stored.'),
  saved: z.boolean().describe('False for a dry run, and when nothing differs.'),
  changes: z.array(changeSchema),
  others: z
    .array(
      changeSchema.extend({
        by: z.string().describe('Who made it, for display.'),
        at: z.iso.datetime().nullable(),
        conflict: z.boolean().describe('This edit changes it too.'),
        yours: z.string().nullable().describe('What this edit has in its place, for display.'),
        kept: z.boolean().describe('False when this edit undoes it.'),
      }),
    )
    .describe('The changes saved since the version that the edit began from, which it lacks.'),
  warnings: z
    .array(z.object({ code: z.enum(WARNING_CODES), field: z.string(), message: z.string() }))
    .describe('What the edit brings about that is allowed, and seldom meant.'),
  impact: z.object({
    organizations: z
      .int()
      .describe(
        'How many would be at or past a limit that the edit tightens, or use what it closes.',
      ),
    over_limit: z
      .array(
        z.object({
          organization_id: z.string(),
          name: z.string(),
          meter: z.string(),
          meter_name: z.string(),
          used: z.int(),
          limit: z.int(),
          policy: z.enum(POLICIES),
          already_over: z.boolean().describe('It is past the present limit too.'),
          closed: z
            .boolean()
            .describe(
              'It uses a meter or operation that would be refused whatever the limit. `used` is then of the last 30 days.',
            ),
        }),
      )
      .describe('The 500 that are furthest over.'),
  }),
});

export type EditResponse = z.infer<typeof editResponseSchema>;

/** What the declarations of all catalog edits share. */
export const CATALOG_EDIT = {
  family: 'admin',
  access: 'admin',
  query: editQuerySchema,
  response: editResponseSchema,
  errors: ['EDIT_CONFLICT', 'CATALOG_IN_USE', 'ALREADY_EXISTS'] as ErrorCode[],
} as const;

export const keyParamsSchema = z.object({ key: keySchema });

export const orderSchema = z.strictObject({
  keys: z.array(idSchema).max(1000).describe('Every key, archived ones too, in the new order.'),
});

/** Saves the edit, or previews it for a dry run. */
export async function answerEdit(
  input: { ctx: Context; caller: Caller; query: z.output<typeof editQuerySchema> },
  edit: CatalogEdit,
  origin?: Origin,
): Promise<EditResponse> {
  const { ctx, caller, query } = input;
  const request = {
    edit,
    version: query.version,
    basedOn: query.based_on ?? origin,
    overwrite: query.overwrite,
  };
  const { catalog, version, changes, others, warnings, impact } = await (query.dry_run
    ? previewCatalogEdit(ctx, caller, request)
    : saveCatalog(ctx, caller, request));
  return {
    version,
    saved: !query.dry_run && changes.length > 0,
    changes: changes.map((change) => presentChange(catalog, change)),
    others: others.map(({ by, at, conflict, yours, kept, ...change }) => ({
      ...presentChange(catalog, change),
      by,
      at: at && isoSeconds(at),
      conflict,
      yours: describeChange(catalog, { path: change.path, before: yours, after: change.after })
        .before,
      kept,
    })),
    warnings,
    impact: {
      organizations: impact.organizations,
      over_limit: impact.overLimit.map(({ organizationId, meterKey, alreadyOver, ...row }) => ({
        organization_id: organizationId,
        meter: meterKey,
        ...row,
        meter_name: requireMeter(catalog, meterKey).name,
        already_over: alreadyOver,
      })),
    },
  };
}
