import { startHostedCheckout } from '@/lib/api/compatibility/payments';
import { organizationSchema, urlSchema } from '@/lib/api/console/subscription';
import { defineRoute } from '@/lib/api/define-route';
import { CHECKOUT_ERRORS, PAYING_ACCESS } from '@/lib/api/payments';
import { idSchema } from '@/lib/domain/text';

export const POST = defineRoute({
  route: 'POST /api/stripe/create-checkout-session',
  family: 'console',
  summary: 'Start a monthly subscription in the browser',
  access: PAYING_ACCESS,
  body: organizationSchema.extend({ planKey: idSchema }),
  response: urlSchema,
  errors: CHECKOUT_ERRORS,
  handle: async ({ ctx, caller, organizationId, body: { planKey } }) => ({
    url: (await startHostedCheckout(ctx, organizationId, { planKey, buyer: caller })).url,
  }),
});
