import type Stripe from 'stripe';
import type { RemoteSubscription } from '@/lib/domain/billing/snapshot';
import { clearCancellation, releaseSchedule } from '@/lib/infra/stripe/change-subscription';
import type { Actor } from '@/lib/services/accounts/caller';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import { expectChange } from '@/lib/services/billing/sync/turn';
import type { Context } from '@/lib/services/context';
import { getSubscription, type SubscriptionView } from './get-subscription';
import { assertNotDeleted, requireLive, takeCustomerTurn } from './self-service';

type Undo = (ctx: Context, actor: Actor, organizationId: string) => Promise<SubscriptionView>;

function undoWith(step: (stripe: Stripe, live: RemoteSubscription) => Promise<void>): Undo {
  return async (ctx, actor, organizationId) => {
    await assertNotDeleted(ctx, organizationId);
    return takeCustomerTurn(ctx, actor, organizationId, async (turn) => {
      const live = requireLive(await sync(turn));
      await expectChange(turn);
      await step(turn.stripe, live);
      await sync(turn);
      return getSubscription(ctx, organizationId);
    });
  };
}

/** Clears a cancellation, whether we or Stripe's portal set it. With none, it changes nothing. */
export const resumeSubscription = undoWith(async (stripe, live) => {
  if (live.cancelAt) await releaseSchedule(stripe, live);
  await clearCancellation(stripe, live);
});

export const undoDowngrade = undoWith(releaseSchedule);
