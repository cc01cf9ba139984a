import { z } from 'zod';
import { LIVE_STATUSES } from '@/lib/domain/billing/subscription';
import { isoSeconds } from '@/lib/domain/time';
import { idSchema } from '@/lib/domain/text';
import type { SubscriptionView } from '@/lib/services/billing/subscription/get-subscription';

export const organizationSchema = z.object({
  organizationId: idSchema.optional().describe("The caller's own when left out."),
});

export const urlSchema = z.object({ url: z.string() });

export const subscriptionSchema = z.object({
  hasSubscription: z.boolean().describe('False on the default plan.'),
  isActive: z.boolean().describe('False while service is suspended.'),
  subscription: z.object({
    id: z.string(),
    status: z.enum(LIVE_STATUSES),
    planKey: z.string(),
    planName: z.string(),
    currentPeriodEnd: z.iso.datetime(),
    cancelAtPeriodEnd: z.boolean(),
  }),
});

export function presentSubscription(view: SubscriptionView): z.infer<typeof subscriptionSchema> {
  return {
    hasSubscription: view.subscribed || view.managed,
    isActive: !view.suspended,
    subscription: {
      id: view.id,
      status: view.status,
      planKey: view.plan.key,
      planName: view.plan.name,
      currentPeriodEnd: isoSeconds(view.span.end),
      cancelAtPeriodEnd: view.cancelAt !== null,
    },
  };
}
