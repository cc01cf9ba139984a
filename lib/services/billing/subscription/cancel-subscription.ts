import type { Snapshot } from '@/lib/domain/billing/snapshot';
import { isLive, isOverdue } from '@/lib/domain/billing/subscription';
import { sha256 } from '@/lib/infra/secrets';
import { cancelNow, cancelOn, releaseSchedule } from '@/lib/infra/stripe/change-subscription';
import type { Actor } from '@/lib/services/accounts/caller';
import { closeCheckoutsAndSync } from '@/lib/services/billing/checkout/close-checkouts';
import { setAside } from '@/lib/services/billing/sync/set-aside';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import { takeTurn, type Turn } from '@/lib/services/billing/sync/turn';
import type { Context } from '@/lib/services/context';
import { dropPendingUpgrade } from './apply-change';
import { getSubscription, type SubscriptionView } from './get-subscription';
import { noSubscription, takeCustomerTurn } from './self-service';

export interface Cancelled {
  /** When paid service ends. */
  endsAt: Date;
  canceledAt: Date;
  /** True when it was overdue, and so has ended already. */
  immediate: boolean;
  before: SubscriptionView;
  subscription: SubscriptionView;
}

/** Cancelling again changes nothing. */
export function cancelSubscription(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  { reason, feedback }: { reason?: string; feedback?: string } = {},
): Promise<Cancelled> {
  return takeCustomerTurn(ctx, actor, organizationId, async (turn) => {
    const known = await getSubscription(ctx, organizationId);
    const snapshot = await sync(turn);
    // An earlier attempt whose answer was lost may have ended it.
    const before = snapshot.live ? await getSubscription(ctx, organizationId) : known;
    if (!before.subscribed) throw noSubscription();
    await cancelAll(turn, snapshot);

    const subscription = await getSubscription(ctx, organizationId);
    const now = ctx.clock.now();
    const canceledAt = subscription.canceledAt ?? now;
    const id = `cancel_${sha256(`${before.id}${canceledAt.getTime()}`).slice(0, 24)}`;
    await ctx.db.cancellation.upsert({
      where: { organizationId_id: { organizationId, id } },
      create: { organizationId, id, planKey: before.plan.key, reason, feedback, createdAt: now },
      update: { reason, feedback },
    });
    const immediate = !subscription.subscribed;
    return { endsAt: subscription.cancelAt ?? now, canceledAt, immediate, before, subscription };
  });
}

/** For a deleted organization. Its records stay, and its last usage is still billed. */
export async function stopRenewing(
  ctx: Context,
  actor: Actor,
  organizationId: string,
): Promise<void> {
  const payer = await ctx.db.payer.findUnique({ where: { organizationId } });
  if (!ctx.stripe || !payer?.stripeCustomerId) return;
  await takeTurn(ctx, actor, organizationId, async (turn) =>
    cancelAll(turn, await closeCheckoutsAndSync(turn)),
  );
}

/** All, in case someone made a second subscription in Stripe's Dashboard. */
async function cancelAll(turn: Turn, { subscriptions }: Snapshot): Promise<void> {
  const live = subscriptions.filter(isLive);
  if (live.length === 0) return;
  for (const subscription of live) {
    const { id, cancelAt, periodEnd } = subscription;
    await setAside(turn, subscription);
    await dropPendingUpgrade(turn, subscription);
    await releaseSchedule(turn.stripe, subscription);
    if (isOverdue(subscription)) await cancelNow(turn.stripe, id);
    else if (!cancelAt || cancelAt > periodEnd)
      await cancelOn(turn.stripe, subscription, periodEnd);
  }
  await sync(turn);
}
