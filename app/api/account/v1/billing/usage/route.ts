import { presentUsage, usageSchema } from '@/lib/api/account/usage';
import { defineRoute } from '@/lib/api/define-route';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import { readBook } from '@/lib/services/metering/read-book';

export const GET = defineRoute({
  route: 'GET /v1/billing/usage',
  family: 'account',
  summary: "Read every meter's usage and limit",
  description:
    "The period is the usage period where that follows the subscription, and else the subscription's own. A daily meter's figure is for the UTC day.",
  access: { role: 'viewer' },
  response: usageSchema,
  async handle({ ctx, organizationId }) {
    const { span: period } = await getSubscription(ctx, organizationId);
    const book = await readBook(ctx, organizationId);
    return presentUsage(book, book.period.anchor ? book.period : period);
  },
});
