import { z } from 'zod';
import {
  newOrganizationSchema,
  organizationQuerySchema,
  organizationRowSchema,
  presentRow,
} from '@/lib/api/admin/organizations';
import { organizationSchema, presentOrganization } from '@/lib/api/core/organization';
import { defineRoute } from '@/lib/api/define-route';
import { paged } from '@/lib/api/params';
import { createOrganization } from '@/lib/services/accounts/organizations/create-organization';
import { listOrganizations } from '@/lib/services/insights/admin/list-organizations';

export const GET = defineRoute({
  route: 'GET /api/v1/admin/organizations',
  family: 'admin',
  summary: 'List and search organizations',
  access: 'admin',
  query: organizationQuerySchema,
  response: z.object({
    total: z.int(),
    meter: z.string(),
    organizations: z.array(organizationRowSchema),
  }),
  async handle({ ctx, query }) {
    const { total, meter, rows } = await listOrganizations(ctx, paged(query));
    return { total, meter: meter.key, organizations: rows.map(presentRow) };
  },
});

export const POST = defineRoute({
  route: 'POST /api/v1/admin/organizations',
  family: 'admin',
  summary: 'Create an organization on the default plan',
  access: 'admin',
  body: newOrganizationSchema,
  response: organizationSchema,
  status: 201,
  errors: ['ALREADY_EXISTS'],
  handle: async ({ ctx, caller, body: { id, name, billing_email = null } }) =>
    presentOrganization(
      await createOrganization(ctx, caller, { id, name, billingEmail: billing_email }),
    ),
});
