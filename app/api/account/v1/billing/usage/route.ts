import { presentUsage, usageSchema } from '@/lib/api/account/usage';
import { defineRoute } from '@/lib/api/define-route';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import { readBook } from '@/lib/services/metering/read-book';

export const GET = defineRoute({
  route: 'GET /v1/billing/usage',
  family: 'account',
  summary: "Read every meter's usage and limit",
  description:
    "The period is the subscription's. Each figure covers its meter's own UTC day or month.",
  access: { role: 'viewer' },
  response: usageSchema,
  async handle({ ctx, organizationId }) {
    const { period } = await getSubscription(ctx, organizationId);
    return presentUsage(await readBook(ctx, organizationId), period);
  },
});
