import { defineRoute } from '@/lib/api/define-route';
import { PLATFORM } from '@/lib/api/platform/errors';
import {
  organizationParamsSchema,
  overviewSchema,
  readOverview,
} from '@/lib/api/platform/overview';

export const GET = defineRoute({
  ...PLATFORM,
  route: 'GET /platform/organizations/{organization_id}/billing',
  summary: 'Read the subscription, plans, usage and gateway in one call',
  access: { role: 'billing' },
  params: organizationParamsSchema,
  response: overviewSchema,
  handle: ({ ctx, organizationId }) => readOverview(ctx, organizationId),
});
