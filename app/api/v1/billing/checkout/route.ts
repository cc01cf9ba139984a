import { z } from 'zod';
import { planChoiceSchema, toPlanChoice } from '@/lib/api/core/subscription';
import { defineRoute } from '@/lib/api/define-route';
import { CHECKOUT_ERRORS, returnUrlSchema } from '@/lib/api/payments';
import { isoSeconds } from '@/lib/domain/time';
import { emailSchema } from '@/lib/domain/text';
import { updateOrganization } from '@/lib/services/accounts/organizations/update-organization';
import { startCheckout } from '@/lib/services/billing/checkout/start-checkout';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/checkout',
  family: 'core',
  summary: 'Start a checkout',
  description: 'For an organization with no subscription. It expires any earlier checkout.',
  access: { role: 'billing', sessionOnly: true },
  body: planChoiceSchema.extend({
    ui_mode: z.enum(['embedded', 'hosted']).default('embedded'),
    success_url: returnUrlSchema.optional(),
    cancel_url: returnUrlSchema.optional(),
    email: emailSchema.optional().describe('The billing contact.'),
  }),
  response: z.object({
    session_id: z.string(),
    client_secret: z.string().nullable().describe('For embedded checkout.'),
    url: z.string().nullable().describe('For hosted checkout.'),
    expires_at: z.iso.datetime(),
  }),
  errors: CHECKOUT_ERRORS,
  async handle({ ctx, caller, organizationId, body }) {
    if (body.email)
      await updateOrganization(ctx, caller, organizationId, { billingEmail: body.email });
    const { id, clientSecret, url, expiresAt } = await startCheckout(ctx, organizationId, {
      ...toPlanChoice(body),
      buyer: caller,
      mode: body.ui_mode,
      successUrl: body.success_url,
      cancelUrl: body.cancel_url,
    });
    return { session_id: id, client_secret: clientSecret, url, expires_at: isoSeconds(expiresAt) };
  },
});
