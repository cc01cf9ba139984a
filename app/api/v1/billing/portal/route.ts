import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { PORTAL_ERRORS, returnUrlSchema } from '@/lib/api/payments';
import { isoSeconds } from '@/lib/domain/time';
import { openPortal } from '@/lib/services/billing/checkout/open-portal';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/portal',
  family: 'core',
  summary: "Open Stripe's customer portal",
  access: { role: 'billing', sessionOnly: true },
  body: z.object({ return_url: returnUrlSchema.optional() }),
  response: z.object({ url: z.string(), expires_at: z.iso.datetime() }),
  errors: PORTAL_ERRORS,
  async handle({ ctx, organizationId, body }) {
    const portal = await openPortal(ctx, organizationId, { returnUrl: body.return_url });
    return { url: portal.url, expires_at: isoSeconds(portal.expiresAt) };
  },
});
