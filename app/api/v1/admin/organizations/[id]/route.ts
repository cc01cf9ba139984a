import {
  answerDetail,
  organizationDetailSchema,
  organizationEditSchema,
  organizationParamsSchema,
} from '@/lib/api/admin/organizations';
import { defineRoute } from '@/lib/api/define-route';
import { editOrganization } from '@/lib/services/operations/edit-organization';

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
  summary: "Change an organization's name, billing email or spend limits",
  description: "A field that is left out stays as it is. A limit of null follows the plan's.",
  access: 'admin',
  params: organizationParamsSchema,
  response: organizationDetailSchema,
  body: organizationEditSchema,
  errors: ['EDIT_CONFLICT'],
  async handle({ ctx, caller, params: { id }, body }) {
    await editOrganization(ctx, caller, id, body);
    return answerDetail(ctx, id);
  },
});
