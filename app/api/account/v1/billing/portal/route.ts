import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { PAYING_ACCESS, PORTAL_ERRORS } from '@/lib/api/payments';
import { openPortal } from '@/lib/services/billing/checkout/open-portal';

export const POST = defineRoute({
  route: 'POST /v1/billing/portal',
  family: 'account',
  summary: "Get a link to Stripe's customer portal",
  access: PAYING_ACCESS,
  response: z.object({ portal_url: z.string(), expires_at: z.iso.datetime() }),
  errors: PORTAL_ERRORS,
  async handle({ ctx, organizationId }) {
    const { url, expiresAt } = await openPortal(ctx, organizationId);
    return { portal_url: url, expires_at: expiresAt.toISOString() };
  },
});
