import {
  organizationSchema,
  presentSubscription,
  subscriptionSchema,
} from '@/lib/api/console/subscription';
import { defineRoute } from '@/lib/api/define-route';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';

export const GET = defineRoute({
  route: 'GET /api/stripe/subscription',
  family: 'console',
  summary: 'Read the subscription',
  access: { role: 'billing' },
  query: organizationSchema,
  response: subscriptionSchema,
  handle: async ({ ctx, organizationId }) =>
    presentSubscription(await getSubscription(ctx, organizationId)),
});
