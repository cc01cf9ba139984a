import type { RemoteSubscription } from '@/lib/domain/billing/snapshot';
import { clearCancellation, releaseSchedule } from '@/lib/infra/stripe/change-subscription';
import type { Actor } from '@/lib/services/accounts/caller';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import { expectChange, type Turn } from '@/lib/services/billing/sync/turn';
import type { Context } from '@/lib/services/context';
import { dropPendingUpgrade } from './apply-change';
import { getSubscription, type SubscriptionView } from './get-subscription';
import { assertNotDeleted, requireLive, takeCustomerTurn } from './self-service';

type Undo = (ctx: Context, actor: Actor, organizationId: string) => Promise<SubscriptionView>;

function undoWith(step: (turn: Turn, live: RemoteSubscription) => Promise<void>): Undo {
  return async (ctx, actor, organizationId) => {
    await assertNotDeleted(ctx, organizationId);
    return takeCustomerTurn(ctx, actor, organizationId, async (turn) => {
      const live = requireLive(await sync(turn));
      await expectChange(turn);
      await step(turn, live);
      await sync(turn);
      return getSubscription(ctx, organizationId);
    });
  };
}

/** Clears a cancellation, whether we or Stripe's portal set it. With none, it changes nothing. */
export const resumeSubscription = undoWith(async ({ stripe }, live) => {
  if (live.cancelAt) await releaseSchedule(stripe, live);
  await clearCancellation(stripe, live);
});

export const undoDowngrade = undoWith(({ stripe }, live) => releaseSchedule(stripe, live));

/** Any cancellation or downgrade stays. */
export const dropWaitingUpgrade = undoWith(dropPendingUpgrade);
