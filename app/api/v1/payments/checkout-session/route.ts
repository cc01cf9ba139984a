import { z } from 'zod';
import { checkoutOrChange, sessionIdSchema } from '@/lib/api/compatibility/payments';
import { readPriceId } from '@/lib/api/compatibility/public-ids';
import { defineRoute } from '@/lib/api/define-route';
import { CHECKOUT_ERRORS, PAYING_ACCESS, returnUrlSchema } from '@/lib/api/payments';
import { idSchema } from '@/lib/domain/text';

export const POST = defineRoute({
  route: 'POST /api/v1/payments/checkout-session',
  family: 'reports',
  summary: 'Start a subscription or an upgrade in the browser',
  access: PAYING_ACCESS,
  body: z.object({
    price_id: idSchema.describe('`price_<plan>_monthly` or `price_<plan>_annual`.'),
    success_url: returnUrlSchema.optional(),
    cancel_url: returnUrlSchema.optional(),
  }),
  response: z.object({ checkout_url: z.string(), session_id: sessionIdSchema }),
  errors: CHECKOUT_ERRORS,
  async handle({ ctx, caller, organizationId, body }) {
    const { url, id } = await checkoutOrChange(ctx, organizationId, {
      buyer: caller,
      ...readPriceId(body.price_id),
      successUrl: body.success_url,
      cancelUrl: body.cancel_url,
    });
    return { checkout_url: url, session_id: id };
  },
});
