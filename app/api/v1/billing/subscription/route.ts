import { z } from 'zod';
import {
  cancelRequestSchema,
  presentSubscription,
  subscriptionSchema,
} from '@/lib/api/core/subscription';
import { defineRoute } from '@/lib/api/define-route';
import { PAYING_ACCESS, SUBSCRIPTION_ERRORS } from '@/lib/api/payments';
import { isoSeconds } from '@/lib/domain/time';
import { cancelSubscription } from '@/lib/services/billing/subscription/cancel-subscription';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';

export const GET = defineRoute({
  route: 'GET /api/v1/billing/subscription',
  family: 'core',
  summary: 'Read the subscription',
  description: 'With no live subscription it reads as the plan in force, `active`.',
  access: { role: 'billing' },
  response: subscriptionSchema,
  handle: async ({ ctx, organizationId }) =>
    presentSubscription(
      await getSubscription(ctx, organizationId),
      await getTerms(ctx, organizationId),
    ),
});

export const DELETE = defineRoute({
  route: 'DELETE /api/v1/billing/subscription',
  family: 'core',
  summary: 'Cancel the subscription',
  description: 'It runs to the end of the period. One that is overdue ends at once.',
  access: PAYING_ACCESS,
  body: cancelRequestSchema,
  response: z.object({ status: z.literal('cancelled'), ends_at: z.iso.datetime() }),
  errors: SUBSCRIPTION_ERRORS,
  async handle({ ctx, caller, organizationId, body }) {
    const { endsAt } = await cancelSubscription(ctx, caller, organizationId, body);
    return { status: 'cancelled' as const, ends_at: isoSeconds(endsAt) };
  },
});
