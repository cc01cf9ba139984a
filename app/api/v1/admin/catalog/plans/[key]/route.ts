import { answerEdit, CATALOG_EDIT, keyParamsSchema } from '@/lib/api/admin/catalog';
import { defineRoute } from '@/lib/api/define-route';
import { toPlan } from '@/lib/domain/catalog/convert';
import { planDocumentSchema } from '@/lib/domain/catalog/document';
import { changeItem, PLANS, removeItem } from '@/lib/domain/catalog/edits';

export const PUT = defineRoute({
  ...CATALOG_EDIT,
  route: 'PUT /api/v1/admin/catalog/plans/{key}',
  summary: 'Replace or archive a plan',
  params: keyParamsSchema,
  body: planDocumentSchema,
  handle: (input) =>
    answerEdit(
      input,
      changeItem(PLANS, input.params.key, () => toPlan(input.body)),
    ),
});

export const DELETE = defineRoute({
  ...CATALOG_EDIT,
  route: 'DELETE /api/v1/admin/catalog/plans/{key}',
  summary: 'Remove a plan that nothing depends on',
  params: keyParamsSchema,
  handle: (input) => answerEdit(input, removeItem(PLANS, input.params.key)),
});
