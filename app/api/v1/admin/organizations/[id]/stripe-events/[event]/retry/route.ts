import { z } from 'zod';
import { organizationParamsSchema } from '@/lib/api/admin/organizations';
import { defineRoute } from '@/lib/api/define-route';
import { idSchema } from '@/lib/domain/text';
import { retryStripeEvent } from '@/lib/services/billing/sync/stripe-events';

export const POST = defineRoute({
  route: 'POST /api/v1/admin/organizations/{id}/stripe-events/{event}/retry',
  family: 'admin',
  summary: 'Process a failed Stripe event again',
  access: 'admin',
  params: organizationParamsSchema.extend({ event: idSchema }),
  response: z.object({ id: z.string(), status: z.literal('processed') }),
  errors: ['STRIPE_UNAVAILABLE'],
  async handle({ ctx, params: { id, event } }) {
    await retryStripeEvent(ctx, id, event);
    return { id: event, status: 'processed' as const };
  },
});
