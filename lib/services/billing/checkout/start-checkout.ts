import type { Snapshot } from '@/lib/domain/billing/snapshot';
import { resolvePurchase, type PlanChoice } from '@/lib/domain/billing/plan-change';
import { allowedReturnUrl } from '@/lib/domain/billing/return-url';
import { CYCLE_OF, type Purchase } from '@/lib/domain/billing/subscription';
import { AppError } from '@/lib/domain/errors';
import { cancelNow, type NewSubscription } from '@/lib/infra/stripe/change-subscription';
import {
  createCheckoutSession,
  type CheckoutPlace,
  type CheckoutSession,
} from '@/lib/infra/stripe/checkout';
import type { Actor } from '@/lib/services/accounts/caller';
import { priceIdFor } from '@/lib/services/billing/setup/sync-catalog';
import { resolveChoice } from '@/lib/services/billing/subscription/resolve-choice';
import {
  assertNotDeleted,
  takeCustomerTurn,
} from '@/lib/services/billing/subscription/self-service';
import { CHECKOUT_LIFE_MS, LOOK_AGAIN_MS } from '@/lib/domain/billing/next-sync';
import { SYSTEM, updateBillingAccount, type Turn } from '@/lib/services/billing/sync/turn';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { closeCheckoutsAndSync } from './close-checkouts';
import { customerFor } from './ensure-customer';
import { closeOtherTrialCheckouts, reserveTrial, trialDaysFor } from './trials';

export interface CheckoutRequest extends PlanChoice {
  mode: CheckoutPlace['mode'];
  /** By default a page that waits for the plan and then goes on to `CHECKOUT_SUCCESS_PATH`. */
  successUrl?: string;
  cancelUrl?: string;
  /** False leaves out a trial that the organization could have. */
  trial?: boolean;
  /** Who buys. A user gets one trial over all their organizations. */
  buyer?: Actor;
}

export async function startCheckout(
  ctx: Context,
  organizationId: string,
  request: CheckoutRequest,
): Promise<CheckoutSession> {
  const place = checkoutPlace(ctx, request);
  const catalog = await getCatalog(ctx);
  const { planKey } = resolvePurchase(catalog, request);
  await assertNotDeleted(ctx, organizationId);
  const { buyer = SYSTEM } = request;
  await closeOtherTrialCheckouts(ctx, buyer, organizationId, planKey);
  return takeCustomerTurn(ctx, SYSTEM, organizationId, async (turn) => {
    const snapshot = await closeCheckoutsAndSync(turn);
    // What the request leaves out stays as it is on a subscription.
    if (snapshot.live)
      throw alreadySubscribed(ctx, resolvePurchase(catalog, request, snapshot.live));
    const purchase = await resolveChoice(ctx, organizationId, request, undefined);
    const subscription = await prepareStart(
      { ...turn, actor: buyer },
      snapshot,
      purchase,
      request.trial,
    );
    return openCheckout(turn, subscription, place);
  });
}

export function checkoutPlace(
  { config }: Context,
  { mode, successUrl, cancelUrl }: Pick<CheckoutRequest, 'mode' | 'successUrl' | 'cancelUrl'>,
): CheckoutPlace {
  const success =
    successUrl === undefined
      ? `${config.appUrl}/checkout/return?session_id={CHECKOUT_SESSION_ID}`
      : allowedReturnUrl(config, 'success_url', successUrl);
  const cancel = allowedReturnUrl(config, 'cancel_url', cancelUrl ?? '/dashboard/plan');
  return mode === 'embedded'
    ? { mode, returnUrl: success }
    : { mode, successUrl: success, cancelUrl: cancel };
}

/** Makes the customer and the price, and removes a first attempt that could still be paid. */
export async function prepareStart(
  turn: Turn,
  snapshot: Snapshot,
  purchase: Purchase,
  trial = true,
): Promise<NewSubscription> {
  const { ctx, actor, organizationId, stripe } = turn;
  for (const { id, status } of snapshot.subscriptions) {
    if (status === 'incomplete') await cancelNow(stripe, id);
  }
  const trialDays = trial ? await trialDaysFor(ctx, actor, organizationId, purchase.planKey) : 0;
  await reserveTrial(turn, trialDays);
  return {
    organizationId,
    customerId: await customerFor(turn, snapshot),
    priceId: await priceIdFor(turn, purchase),
    seats: purchase.seats,
    trialDays,
  };
}

export async function openCheckout(
  turn: Turn,
  subscription: NewSubscription,
  place: CheckoutPlace,
): Promise<CheckoutSession> {
  const nowMs = turn.ctx.clock.now().getTime();
  // Noted first, so that a session whose answer is lost is still expired by the next one.
  await updateBillingAccount(turn, {
    checkoutExpiresAt: new Date(nowMs + CHECKOUT_LIFE_MS),
    syncDueAt: new Date(nowMs + LOOK_AGAIN_MS),
  });
  return createCheckoutSession(turn.stripe, subscription, place);
}

function alreadySubscribed({ config }: Context, { planKey, interval, seats }: Purchase): AppError {
  const query = new URLSearchParams({
    plan: planKey,
    cycle: CYCLE_OF[interval],
    seats: `${seats}`,
  });
  return new AppError(
    'SUBSCRIPTION_CONFLICT',
    'This organization already has a subscription. Change its plan instead.',
    { details: { change_url: `${config.appUrl}/dashboard/plan?${query}` } },
  );
}
