import { z } from 'zod';
import { checkoutOrChange, sessionIdSchema } from '@/lib/api/compatibility/payments';
import { planKeyOf } from '@/lib/api/compatibility/public-ids';
import { defineRoute } from '@/lib/api/define-route';
import { CHECKOUT_ERRORS, PAYING_ACCESS } from '@/lib/api/payments';
import { PLATFORM } from '@/lib/api/platform/errors';
import { organizationParamsSchema, providerSchema } from '@/lib/api/platform/overview';
import { INTERVALS, MAX_SEATS } from '@/lib/domain/billing/subscription';
import { idSchema } from '@/lib/domain/text';

export const POST = defineRoute({
  ...PLATFORM,
  route: 'POST /platform/organizations/{organization_id}/billing/checkout',
  summary: 'Start a subscription or an upgrade in the browser',
  access: PAYING_ACCESS,
  params: organizationParamsSchema,
  body: z.object({
    plan_id: idSchema,
    billing_interval: z.enum(INTERVALS).default('month'),
    seat_count: z
      .int()
      .min(1)
      .max(MAX_SEATS)
      .optional()
      .describe("The plan's minimum when left out."),
  }),
  response: z.object({ provider: providerSchema, url: z.string(), session_id: sessionIdSchema }),
  errors: CHECKOUT_ERRORS,
  async handle({ ctx, caller, organizationId, body }) {
    const { url, id } = await checkoutOrChange(ctx, organizationId, {
      buyer: caller,
      planKey: planKeyOf(body.plan_id),
      interval: body.billing_interval,
      seats: body.seat_count,
    });
    return { provider: ctx.config.gateway, url, session_id: id };
  },
});
