import { z } from 'zod';
import { answerEdit, CATALOG_EDIT } from '@/lib/api/admin/catalog';
import { defineRoute } from '@/lib/api/define-route';
import { keySchema } from '@/lib/domain/catalog/key';

export const PUT = defineRoute({
  ...CATALOG_EDIT,
  route: 'PUT /api/v1/admin/catalog/default-plan',
  summary: 'Choose the default plan',
  description: 'Every organization with no subscription or managed plan moves to it.',
  body: z.strictObject({ plan: keySchema }),
  handle: (input) =>
    answerEdit(input, (catalog) => ({ ...catalog, defaultPlanKey: input.body.plan })),
});
