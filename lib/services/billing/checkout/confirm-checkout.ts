import { notFound } from '@/lib/domain/errors';
import { readCheckoutSession } from '@/lib/infra/stripe/checkout';
import type { Actor } from '@/lib/services/accounts/caller';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import { readBillingAccount, takeTurn } from '@/lib/services/billing/sync/turn';
import type { Context } from '@/lib/services/context';

/** `processing` has been paid, and has no live subscription yet. */
export const CHECKOUT_STATES = ['open', 'processing', 'complete', 'expired'] as const;
export type CheckoutState = (typeof CHECKOUT_STATES)[number];

/** For the return from checkout, which can come before the webhook, or instead of it. */
export function confirmCheckout(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  sessionId: string,
): Promise<CheckoutState> {
  return takeTurn(ctx, actor, organizationId, async (turn) => {
    const { stripeCustomerId } = await readBillingAccount(turn);
    const session = stripeCustomerId && (await readCheckoutSession(turn.stripe, sessionId));
    if (!session || session.customerId !== stripeCustomerId) throw notFound('checkout session');
    if (session.status !== 'complete') return session.status === 'open' ? 'open' : 'expired';
    const { live, subscriptions } = await sync(turn);
    // An old address opened again finds a subscription that has come and gone.
    return live || subscriptions[0]?.status === 'canceled' ? 'complete' : 'processing';
  });
}
