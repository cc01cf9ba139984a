import { z } from 'zod';
import {
  answerDetail,
  organizationDetailSchema,
  organizationParamsSchema,
} from '@/lib/api/admin/organizations';
import { defineRoute } from '@/lib/api/define-route';
import { expectedSchema } from '@/lib/domain/edit-conflict';
import { emailSchema, nameSchema } from '@/lib/domain/text';
import { updateOrganization } from '@/lib/services/accounts/organizations/update-organization';

export const GET = defineRoute({
  route: 'GET /api/v1/admin/organizations/{id}',
  family: 'admin',
  summary: 'Read an organization',
  access: 'admin',
  params: organizationParamsSchema,
  response: organizationDetailSchema,
  handle: ({ ctx, params }) => answerDetail(ctx, params.id),
});

export const PATCH = defineRoute({
  route: 'PATCH /api/v1/admin/organizations/{id}',
  family: 'admin',
  summary: "Change an organization's name or billing email",
  access: 'admin',
  params: organizationParamsSchema,
  response: organizationDetailSchema,
  body: z.strictObject({
    name: nameSchema.optional(),
    billing_email: emailSchema.nullish(),
    expected: expectedSchema,
  }),
  errors: ['EDIT_CONFLICT'],
  async handle({ ctx, caller, params: { id }, body }) {
    const details = { name: body.name, billingEmail: body.billing_email };
    await updateOrganization(ctx, caller, id, details, body.expected);
    return answerDetail(ctx, id);
  },
});
