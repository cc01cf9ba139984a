import { stripeWebhook } from '@/lib/api/core/stripe-webhook';
import { defineRoute } from '@/lib/api/define-route';
import { PLATFORM } from '@/lib/api/platform/errors';

export const POST = defineRoute({
  ...stripeWebhook,
  ...PLATFORM,
  route: 'POST /billing/webhooks/stripe',
});
