import { z } from 'zod';
import type { PlanChoice } from '@/lib/domain/billing/plan-change';
import { AppError } from '@/lib/domain/errors';
import type { Actor } from '@/lib/services/accounts/caller';
import { startCheckout } from '@/lib/services/billing/checkout/start-checkout';
import { changePlan, type PlanChange } from '@/lib/services/billing/subscription/change-plan';
import { assertValidChoice } from '@/lib/services/billing/subscription/resolve-choice';
import type { Context } from '@/lib/services/context';

export const sessionIdSchema = z
  .string()
  .nullable()
  .describe('Null for a subscriber, whose address leads to the page that confirms the change.');

type HostedChoice = PlanChoice & { buyer: Actor; successUrl?: string; cancelUrl?: string };

export async function startHostedCheckout(
  ctx: Context,
  organizationId: string,
  choice: HostedChoice,
): Promise<{ url: string; id: string; expiresAt: Date }> {
  const { url, id, expiresAt } = await startCheckout(ctx, organizationId, {
    ...choice,
    mode: 'hosted',
  });
  if (url === null) throw new Error('Stripe gave a hosted checkout no address.');
  return { url, id, expiresAt };
}

/** For the families whose clients upgrade through checkout, which must not subscribe them twice. */
export async function checkoutOrChange(
  ctx: Context,
  organizationId: string,
  choice: HostedChoice,
): Promise<{ url: string; id: string | null }> {
  try {
    return await startHostedCheckout(ctx, organizationId, choice);
  } catch (error) {
    const url = error instanceof AppError ? error.details?.change_url : undefined;
    if (typeof url !== 'string') throw error;
    return { url, id: null };
  }
}

/** These families have no answer for "go to checkout" or "sales will call", so both are refusals. */
export async function changeSubscribedPlan(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  planKey: string,
): Promise<PlanChange> {
  await assertValidChoice(ctx, organizationId, { planKey });
  return changePlan(ctx, actor, organizationId, { planKey, subscribersOnly: true });
}
