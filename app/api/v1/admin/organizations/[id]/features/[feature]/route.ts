import { z } from 'zod';
import {
  organizationParamsSchema,
  overridesResponseSchema,
  presentOverrides,
} from '@/lib/api/admin/organizations';
import { defineRoute } from '@/lib/api/define-route';
import { keySchema } from '@/lib/domain/catalog/key';
import { assertSeen, expectedSchema } from '@/lib/domain/edit-conflict';
import {
  changeOverride,
  changeShapeOf,
  featureFields,
  featureOverrideSchema,
} from '@/lib/domain/overrides';
import { overrideFeature } from '@/lib/services/catalog/terms/set-overrides';

const params = organizationParamsSchema.extend({ feature: keySchema });

export const PUT = defineRoute({
  route: 'PUT /api/v1/admin/organizations/{id}/features/{feature}',
  family: 'admin',
  summary: 'Override a feature',
  access: 'admin',
  params,
  response: overridesResponseSchema,
  body: featureOverrideSchema,
  handle: async ({ ctx, caller, params: { id, feature }, body }) =>
    presentOverrides(await overrideFeature(ctx, caller, id, feature, () => body)),
});

export const PATCH = defineRoute({
  route: 'PATCH /api/v1/admin/organizations/{id}/features/{feature}',
  family: 'admin',
  summary: "Change some fields of a feature's override",
  access: 'admin',
  description:
    'A field that is left out stays as it is, and one set to "plan" is no longer overridden.',
  params,
  response: overridesResponseSchema,
  body: z.strictObject({ ...changeShapeOf(featureOverrideSchema), expected: expectedSchema }),
  errors: ['EDIT_CONFLICT'],
  async handle({ ctx, caller, params: { id, feature }, body: { expected, ...change } }) {
    const terms = await overrideFeature(ctx, caller, id, feature, (stored) => {
      const changed = changeOverride(stored, change);
      assertSeen(featureFields(stored), featureFields(changed), expected);
      return changed;
    });
    return presentOverrides(terms);
  },
});

export const DELETE = defineRoute({
  route: 'DELETE /api/v1/admin/organizations/{id}/features/{feature}',
  family: 'admin',
  summary: "Remove a feature's override",
  access: 'admin',
  params,
  response: overridesResponseSchema,
  handle: async ({ ctx, caller, params: { id, feature } }) =>
    presentOverrides(await overrideFeature(ctx, caller, id, feature, () => ({}))),
});
