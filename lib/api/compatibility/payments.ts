import { z } from 'zod';
import { GATEWAY_ERRORS } from '@/lib/api/core/subscription';
import type { PlanChoice } from '@/lib/domain/billing/plan-change';
import type { ErrorCode } from '@/lib/domain/error-codes';
import { AppError } from '@/lib/domain/errors';
import type { Actor } from '@/lib/services/auth/caller';
import { startCheckout } from '@/lib/services/billing/checkout/start-checkout';
import { changePlan, type PlanChange } from '@/lib/services/billing/subscription/change-plan';
import { assertValidChoice } from '@/lib/services/billing/subscription/preview-change';
import type { Context } from '@/lib/services/context';

export const PAYING_ACCESS = { role: 'billing', liveOnly: true } as const;

export const CANCEL_ERRORS: ErrorCode[] = [...GATEWAY_ERRORS, 'SUBSCRIPTION_CONFLICT'];
export const CHECKOUT_ERRORS: ErrorCode[] = [
  ...CANCEL_ERRORS,
  'INVALID_PLAN',
  'RETURN_URL_NOT_ALLOWED',
];
export const PORTAL_ERRORS: ErrorCode[] = [...GATEWAY_ERRORS, 'RETURN_URL_NOT_ALLOWED'];
export const CHANGE_ERRORS: ErrorCode[] = [
  ...CANCEL_ERRORS,
  'INVALID_PLAN',
  'NO_PAYMENT_METHOD',
  'PAYMENT_FAILED',
  'PAYMENT_ACTION_REQUIRED',
];

export const returnUrlSchema = z.string().describe('A path on this site, or an allowed address.');

export const sessionIdSchema = z
  .string()
  .nullable()
  .describe('Null for a subscriber, whose address leads to the page that confirms the change.');

type HostedChoice = PlanChoice & { successUrl?: string; cancelUrl?: string };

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
