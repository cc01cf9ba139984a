import { answerEdit, CATALOG_EDIT, keyParamsSchema } from '@/lib/api/admin/catalog';
import { defineRoute } from '@/lib/api/define-route';
import { featureDocumentSchema } from '@/lib/domain/catalog/document';
import { changeItem, FEATURES, removeItem } from '@/lib/domain/catalog/edits';

export const PUT = defineRoute({
  ...CATALOG_EDIT,
  route: 'PUT /api/v1/admin/catalog/features/{key}',
  summary: 'Replace or archive a feature',
  params: keyParamsSchema,
  body: featureDocumentSchema,
  handle: (input) =>
    answerEdit(
      input,
      changeItem(FEATURES, input.params.key, () => input.body),
    ),
});

export const DELETE = defineRoute({
  ...CATALOG_EDIT,
  route: 'DELETE /api/v1/admin/catalog/features/{key}',
  summary: 'Remove a feature that nothing depends on',
  params: keyParamsSchema,
  handle: (input) => answerEdit(input, removeItem(FEATURES, input.params.key)),
});
