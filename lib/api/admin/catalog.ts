import { z } from 'zod';
import { requireMeter } from '@/lib/domain/catalog/lookup';
import { keySchema } from '@/lib/domain/catalog/key';
import type { CatalogEdit } from '@/lib/domain/catalog/edits';
import { POLICIES } from '@/lib/domain/catalog/types';
import type { ErrorCode } from '@/lib/domain/error-codes';
import { idSchema } from '@/lib/domain/text';
import type { Caller } from '@/lib/services/accounts/caller';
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
      .describe('The version that the edit is based on. Needed unless it is a dry run.'),
    dry_run: z
      .stringbool()
      .optional()
      .describe('Answers with the changes and whom they affect, and saves nothing.'),
  })
  .refine(({ version, dry_run }) => dry_run || version !== undefined, {
    path: ['version'],
    error: 'is needed to save: take it from a dry run or from GET /api/v1/admin/catalog',
  });

const editResponseSchema = z.object({
  version: z.int().describe('The version now stored.'),
  saved: z.boolean().describe('False for a dry run, and when nothing differs.'),
  changes: z.array(changeSchema),
  impact: z.object({
    organizations: z.int().describe('How many would be past a limit that the edit tightens.'),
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
): Promise<EditResponse> {
  const { ctx, caller, query } = input;
  const request = { edit, version: query.version };
  const { catalog, version, changes, impact } = await (query.dry_run
    ? previewCatalogEdit(ctx, request)
    : saveCatalog(ctx, caller, request));
  return {
    version,
    saved: !query.dry_run && changes.length > 0,
    changes: changes.map((change) => presentChange(catalog, change)),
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
