import { entitlementsSchema, presentEntitlements } from '@/lib/api/core/entitlements';
import { defineRoute } from '@/lib/api/define-route';
import { getEntitlements } from '@/lib/services/metering/get-entitlements';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/entitlements',
  family: 'core',
  summary: 'Read the plan, features and limits in one call',
  description: "An admin's overrides are included.",
  access: { role: 'viewer' },
  response: entitlementsSchema,
  handle: async ({ ctx, organizationId }) =>
    presentEntitlements(await getEntitlements(ctx, organizationId)),
});
