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
  allowanceOverrideSchema,
  changeOverride,
  changeShapeOf,
  allowanceFields,
} from '@/lib/domain/overrides';
import { overrideAllowance } from '@/lib/services/catalog/terms/set-overrides';

const params = organizationParamsSchema.extend({ meter: keySchema });

export const PUT = defineRoute({
  route: 'PUT /api/v1/admin/organizations/{id}/allowances/{meter}',
  family: 'admin',
  summary: "Override a meter's limit, policy or rate",
  access: 'admin',
  description: 'Replaces the override of this meter. A field that is left out follows the plan.',
  params,
  response: overridesResponseSchema,
  body: allowanceOverrideSchema,
  handle: async ({ ctx, caller, params: { id, meter }, body }) =>
    presentOverrides(await overrideAllowance(ctx, caller, id, meter, () => body)),
});

export const PATCH = defineRoute({
  route: 'PATCH /api/v1/admin/organizations/{id}/allowances/{meter}',
  family: 'admin',
  summary: "Change some fields of a meter's override",
  access: 'admin',
  description:
    'A field that is left out stays as it is, and one set to "plan" is no longer overridden.',
  params,
  response: overridesResponseSchema,
  body: z.strictObject({ ...changeShapeOf(allowanceOverrideSchema), expected: expectedSchema }),
  errors: ['EDIT_CONFLICT'],
  async handle({ ctx, caller, params: { id, meter }, body: { expected, ...change } }) {
    const terms = await overrideAllowance(ctx, caller, id, meter, (stored) => {
      const changed = changeOverride(stored, change);
      assertSeen(allowanceFields(stored), allowanceFields(changed), expected);
      return changed;
    });
    return presentOverrides(terms);
  },
});

export const DELETE = defineRoute({
  route: 'DELETE /api/v1/admin/organizations/{id}/allowances/{meter}',
  family: 'admin',
  summary: "Remove a meter's override",
  access: 'admin',
  params,
  response: overridesResponseSchema,
  handle: async ({ ctx, caller, params: { id, meter } }) =>
    presentOverrides(await overrideAllowance(ctx, caller, id, meter, () => ({}))),
});
