import { answerEdit, CATALOG_EDIT, keyParamsSchema } from '@/lib/api/admin/catalog';
import { defineRoute } from '@/lib/api/define-route';
import { toMeter } from '@/lib/domain/catalog/convert';
import { meterDocumentSchema } from '@/lib/domain/catalog/document';
import { changeItem, METERS, removeItem } from '@/lib/domain/catalog/edits';

export const PUT = defineRoute({
  ...CATALOG_EDIT,
  route: 'PUT /api/v1/admin/catalog/meters/{key}',
  summary: 'Replace or archive a meter',
  params: keyParamsSchema,
  body: meterDocumentSchema,
  handle: (input) =>
    answerEdit(
      input,
      changeItem(METERS, input.params.key, () => toMeter(input.body)),
    ),
});

export const DELETE = defineRoute({
  ...CATALOG_EDIT,
  route: 'DELETE /api/v1/admin/catalog/meters/{key}',
  summary: 'Remove a meter that nothing depends on',
  params: keyParamsSchema,
  handle: (input) => answerEdit(input, removeItem(METERS, input.params.key)),
});
