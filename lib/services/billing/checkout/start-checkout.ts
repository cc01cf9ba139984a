import type { Snapshot } from '@/lib/domain/billing/snapshot';
import { resolvePurchase, type PlanChoice } from '@/lib/domain/billing/plan-change';
import { allowedReturnUrl } from '@/lib/domain/billing/return-url';
import { CYCLE_OF, type Purchase } from '@/lib/domain/billing/subscription';
import { planInForce } from '@/lib/domain/catalog/lookup';
import { AppError } from '@/lib/domain/errors';
import { cancelNow, type NewSubscription } from '@/lib/infra/stripe/change-subscription';
import {
  createCheckoutSession,
  expireOpenSessions,
  type CheckoutPlace,
  type CheckoutSession,
} from '@/lib/infra/stripe/checkout';
import { isRefusal } from '@/lib/infra/stripe/errors';
import { priceIdFor } from '@/lib/services/billing/setup/sync-catalog';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import {
  assertNotDeleted,
  takeCustomerTurn,
} from '@/lib/services/billing/subscription/self-service';
import { CHECKOUT_LIFE_MS, LOOK_AGAIN_MS } from '@/lib/domain/billing/next-sync';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import {
  readBillingAccount,
  SYSTEM,
  updateBillingAccount,
  type Turn,
} from '@/lib/services/billing/sync/turn';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { customerFor } from './ensure-customer';

export interface CheckoutRequest extends PlanChoice {
  mode: CheckoutPlace['mode'];
  /** By default a page that waits for the plan and then goes on to `CHECKOUT_SUCCESS_PATH`. */
  successUrl?: string;
  cancelUrl?: string;
  /** False leaves out a trial that the organization could have. */
  trial?: boolean;
}

export async function startCheckout(
  ctx: Context,
  organizationId: string,
  request: CheckoutRequest,
): Promise<CheckoutSession> {
  const place = checkoutPlace(ctx, request);
  const purchase = resolvePurchase(await getCatalog(ctx), request);
  await assertNotDeleted(ctx, organizationId);
  return takeCustomerTurn(ctx, SYSTEM, organizationId, async (turn) => {
    const snapshot = await closeCheckoutsAndSync(turn);
    if (snapshot.live) throw alreadySubscribed(ctx, purchase);
    return openCheckout(turn, await prepareStart(turn, snapshot, purchase, request.trial), place);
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

/** In this order, a session in another tab is either dead or shows here as a subscription. */
export async function closeCheckoutsAndSync(turn: Turn): Promise<Snapshot> {
  const { stripeCustomerId, checkoutExpiresAt } = await readBillingAccount(turn);
  if (stripeCustomerId === null || checkoutExpiresAt === null) return sync(turn);
  const refusal = await expireOpenSessions(turn.stripe, stripeCustomerId).catch(
    (error: unknown) => {
      if (isRefusal(error)) return error;
      throw error;
    },
  );
  const snapshot = await sync(turn);
  // Only a deleted customer excuses it.
  if (refusal && snapshot.customer) throw refusal;
  await updateBillingAccount(turn, { checkoutExpiresAt: null });
  return snapshot;
}

/** Makes the customer and the price, and removes a first attempt that could still be paid. */
export async function prepareStart(
  turn: Turn,
  snapshot: Snapshot,
  purchase: Purchase,
  trial = true,
): Promise<NewSubscription> {
  const { ctx, organizationId, stripe } = turn;
  for (const { id, status } of snapshot.subscriptions) {
    if (status === 'incomplete') await cancelNow(stripe, id);
  }
  return {
    organizationId,
    customerId: await customerFor(turn, snapshot),
    priceId: await priceIdFor(turn, purchase),
    seats: purchase.seats,
    trialDays: trial ? await trialDaysFor(ctx, organizationId, purchase) : 0,
  };
}

/** One trial, ever. */
export async function trialDaysFor(
  ctx: Context,
  organizationId: string,
  { planKey }: Purchase,
): Promise<number> {
  const { trialAvailable } = await getSubscription(ctx, organizationId);
  return trialAvailable ? planInForce(await getCatalog(ctx), planKey).trialDays : 0;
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
