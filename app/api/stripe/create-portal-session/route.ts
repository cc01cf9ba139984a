import { organizationSchema, urlSchema } from '@/lib/api/console/subscription';
import { defineRoute } from '@/lib/api/define-route';
import { PAYING_ACCESS, PORTAL_ERRORS } from '@/lib/api/payments';
import { openPortal } from '@/lib/services/billing/checkout/open-portal';

export const POST = defineRoute({
  route: 'POST /api/stripe/create-portal-session',
  family: 'console',
  summary: "Get a link to Stripe's customer portal",
  access: PAYING_ACCESS,
  body: organizationSchema,
  response: urlSchema,
  errors: PORTAL_ERRORS,
  handle: async ({ ctx, organizationId }) => ({
    url: (await openPortal(ctx, organizationId)).url,
  }),
});
