import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { CHECKOUT_STATES, confirmCheckout } from '@/lib/services/billing/checkout/confirm-checkout';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/checkout/{id}/confirm',
  family: 'core',
  summary: 'Apply a finished checkout without waiting for its webhook',
  access: { role: 'billing' },
  params: z.object({ id: z.string().regex(/^\w{1,200}$/, 'must be a checkout session id') }),
  response: z.object({ status: z.enum(CHECKOUT_STATES) }),
  errors: ['STRIPE_UNAVAILABLE', 'BILLING_GATEWAY_DISABLED'],
  handle: async ({ ctx, caller, organizationId, params }) => ({
    status: await confirmCheckout(ctx, caller, organizationId, params.id),
  }),
});
