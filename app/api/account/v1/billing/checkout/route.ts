import { z } from 'zod';
import { checkoutRequestSchema } from '@/lib/api/account/subscription';
import { startHostedCheckout } from '@/lib/api/compatibility/payments';
import { defineRoute } from '@/lib/api/define-route';
import { CHECKOUT_ERRORS, PAYING_ACCESS } from '@/lib/api/payments';

export const POST = defineRoute({
  route: 'POST /v1/billing/checkout',
  family: 'account',
  summary: 'Start a subscription in the browser',
  access: PAYING_ACCESS,
  body: checkoutRequestSchema,
  response: z.object({
    checkout_url: z.string(),
    session_id: z.string(),
    expires_at: z.iso.datetime(),
  }),
  errors: CHECKOUT_ERRORS,
  async handle({ ctx, caller, organizationId, body }) {
    const { url, id, expiresAt } = await startHostedCheckout(ctx, organizationId, {
      buyer: caller,
      planKey: body.plan,
      interval: body.interval,
      successUrl: body.success_url,
      cancelUrl: body.cancel_url,
    });
    return { checkout_url: url, session_id: id, expires_at: expiresAt.toISOString() };
  },
});
