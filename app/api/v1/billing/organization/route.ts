import { z } from 'zod';
import { organizationSchema, presentOrganization } from '@/lib/api/core/organization';
import { defineRoute } from '@/lib/api/define-route';
import { expectedSchema } from '@/lib/domain/edit-conflict';
import { emailSchema } from '@/lib/domain/text';
import { updateOrganization } from '@/lib/services/accounts/organizations/update-organization';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/organization',
  family: 'core',
  summary: "Read the organization's name and billing email",
  access: { role: 'billing' },
  response: organizationSchema,
  handle: async ({ ctx, organizationId }) =>
    presentOrganization(await getOrganization(ctx.db, organizationId)),
});

export const PATCH = defineRoute({
  route: 'PATCH /api/v1/billing/organization',
  family: 'core',
  summary: 'Set the billing email',
  access: { role: 'billing', liveOnly: true },
  body: z.strictObject({
    billing_email: emailSchema.nullable(),
    expected: expectedSchema,
    organization_id: z.string().optional(),
  }),
  errors: ['EDIT_CONFLICT'],
  response: organizationSchema,
  handle: async ({ ctx, caller, organizationId, body }) =>
    presentOrganization(
      await updateOrganization(
        ctx,
        caller,
        organizationId,
        { billingEmail: body.billing_email },
        body.expected,
      ),
    ),
});
