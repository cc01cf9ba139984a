import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { PAYING_ACCESS, PORTAL_ERRORS } from '@/lib/api/payments';
import { PLATFORM } from '@/lib/api/platform/errors';
import { organizationParamsSchema, providerSchema } from '@/lib/api/platform/overview';
import { openPortal } from '@/lib/services/billing/checkout/open-portal';

export const POST = defineRoute({
  ...PLATFORM,
  route: 'POST /platform/organizations/{organization_id}/billing/portal',
  summary: "Get a link to Stripe's customer portal",
  access: PAYING_ACCESS,
  params: organizationParamsSchema,
  body: z.object({ return_path: z.string().regex(/^\//, 'must start with /').optional() }),
  response: z.object({ provider: providerSchema, url: z.string() }),
  errors: PORTAL_ERRORS,
  async handle({ ctx, organizationId, body }) {
    const options = { returnUrl: body.return_path, field: 'return_path' };
    const { url } = await openPortal(ctx, organizationId, options);
    return { provider: ctx.config.gateway, url };
  },
});
