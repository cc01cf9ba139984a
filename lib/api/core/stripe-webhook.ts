import { z } from 'zod';
import type { Declaration } from '@/lib/api/declaration';
import { readBytes } from '@/lib/api/read-input';
import { receiveStripeWebhook } from '@/lib/services/billing/sync/receive-webhook';

/** Two families serve it, each at its own path. */
export const stripeWebhook: Omit<
  Declaration<'public', undefined, undefined, undefined, { received: true }>,
  'route' | 'family'
> = {
  summary: "Receive Stripe's events",
  description: 'Only Stripe calls this. The `Stripe-Signature` header is its credential.',
  access: 'public',
  rawBody: { contentType: 'application/json' },
  response: z.object({ received: z.literal(true) }),
  errors: ['INVALID_SIGNATURE', 'STRIPE_UNAVAILABLE', 'BILLING_GATEWAY_DISABLED'],
  async handle({ ctx, request }) {
    const signature = request.headers.get('stripe-signature');
    await receiveStripeWebhook(ctx, await readBytes(request), signature);
    return { received: true };
  },
};
