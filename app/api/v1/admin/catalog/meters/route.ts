import { answerEdit, CATALOG_EDIT, orderSchema } from '@/lib/api/admin/catalog';
import { defineRoute } from '@/lib/api/define-route';
import { toMeter } from '@/lib/domain/catalog/convert';
import { meterDocumentSchema } from '@/lib/domain/catalog/document';
import { addItem, METERS, reorderItems } from '@/lib/domain/catalog/edits';

export const POST = defineRoute({
  ...CATALOG_EDIT,
  route: 'POST /api/v1/admin/catalog/meters',
  summary: 'Add a meter',
  body: meterDocumentSchema,
  handle: (input) => answerEdit(input, addItem(METERS, toMeter(input.body))),
});

export const PATCH = defineRoute({
  ...CATALOG_EDIT,
  route: 'PATCH /api/v1/admin/catalog/meters',
  summary: 'Reorder the meters',
  body: orderSchema,
  handle: (input) => answerEdit(input, reorderItems(METERS, input.body.keys)),
});
