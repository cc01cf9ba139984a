import { answerEdit, CATALOG_EDIT, orderSchema } from '@/lib/api/admin/catalog';
import { defineRoute } from '@/lib/api/define-route';
import { featureDocumentSchema } from '@/lib/domain/catalog/document';
import { addItem, FEATURES, reorderItems } from '@/lib/domain/catalog/edits';

export const POST = defineRoute({
  ...CATALOG_EDIT,
  route: 'POST /api/v1/admin/catalog/features',
  summary: 'Add a feature',
  body: featureDocumentSchema,
  handle: (input) => answerEdit(input, addItem(FEATURES, input.body)),
});

export const PATCH = defineRoute({
  ...CATALOG_EDIT,
  route: 'PATCH /api/v1/admin/catalog/features',
  summary: 'Reorder the features',
  body: orderSchema,
  handle: (input) => answerEdit(input, reorderItems(FEATURES, input.body.keys)),
});
