import { stripeWebhook } from '@/lib/api/core/stripe-webhook';
import { defineRoute } from '@/lib/api/define-route';

export const POST = defineRoute({
  ...stripeWebhook,
  route: 'POST /api/v1/billing/stripe_webhook',
  family: 'core',
});
