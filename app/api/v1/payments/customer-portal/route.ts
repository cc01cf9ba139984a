import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { PAYING_ACCESS, PORTAL_ERRORS, returnUrlSchema } from '@/lib/api/payments';
import { openPortal } from '@/lib/services/billing/checkout/open-portal';

export const POST = defineRoute({
  route: 'POST /api/v1/payments/customer-portal',
  family: 'reports',
  summary: "Get a link to Stripe's customer portal",
  access: PAYING_ACCESS,
  body: z.object({ return_url: returnUrlSchema.optional() }),
  response: z.object({ portal_url: z.string() }),
  errors: PORTAL_ERRORS,
  handle: async ({ ctx, organizationId, body }) => ({
    portal_url: (await openPortal(ctx, organizationId, { returnUrl: body.return_url })).url,
  }),
});
