import { answerEdit, CATALOG_EDIT, orderSchema } from '@/lib/api/admin/catalog';
import { defineRoute } from '@/lib/api/define-route';
import { toPlan } from '@/lib/domain/catalog/convert';
import { planDocumentSchema } from '@/lib/domain/catalog/document';
import { addItem, PLANS, reorderItems } from '@/lib/domain/catalog/edits';

export const POST = defineRoute({
  ...CATALOG_EDIT,
  route: 'POST /api/v1/admin/catalog/plans',
  summary: 'Add a plan',
  body: planDocumentSchema,
  handle: (input) => answerEdit(input, addItem(PLANS, toPlan(input.body))),
});

export const PATCH = defineRoute({
  ...CATALOG_EDIT,
  route: 'PATCH /api/v1/admin/catalog/plans',
  summary: 'Reorder the plans',
  body: orderSchema,
  handle: (input) => answerEdit(input, reorderItems(PLANS, input.body.keys)),
});
