import { z } from 'zod';
import {
  organizationParamsSchema,
  overridesResponseSchema,
  presentOverrides,
} from '@/lib/api/admin/organizations';
import { defineRoute } from '@/lib/api/define-route';
import { featureValueSchema } from '@/lib/domain/catalog/document';
import { keySchema } from '@/lib/domain/catalog/key';
import { expectedSchema } from '@/lib/domain/edit-conflict';
import { overrideFeature } from '@/lib/services/catalog/terms/set-overrides';

const params = organizationParamsSchema.extend({ feature: keySchema });

export const PUT = defineRoute({
  route: 'PUT /api/v1/admin/organizations/{id}/features/{feature}',
  family: 'admin',
  summary: 'Override a feature',
  access: 'admin',
  params,
  response: overridesResponseSchema,
  body: z.strictObject({ value: featureValueSchema, expected: expectedSchema }),
  errors: ['EDIT_CONFLICT'],
  handle: async ({ ctx, caller, params: { id, feature }, body }) =>
    presentOverrides(await overrideFeature(ctx, caller, id, feature, body.value, body.expected)),
});

export const DELETE = defineRoute({
  route: 'DELETE /api/v1/admin/organizations/{id}/features/{feature}',
  family: 'admin',
  summary: "Remove a feature's override",
  access: 'admin',
  params,
  response: overridesResponseSchema,
  handle: async ({ ctx, caller, params: { id, feature } }) =>
    presentOverrides(await overrideFeature(ctx, caller, id, feature, undefined)),
});
