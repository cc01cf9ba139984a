import { isDeepStrictEqual } from 'node:util';
import type { Snapshot } from '@/lib/domain/billing/snapshot';
import { trialNoticeDueAt } from '@/lib/domain/billing/next-sync';
import { isLive, type Purchase } from '@/lib/domain/billing/subscription';
import { isoSeconds } from '@/lib/domain/time';
import type { Subscription, Transaction } from '@/lib/infra/database/types';
import { newId } from '@/lib/infra/ids';
import { publishNotice } from '@/lib/services/accounts/notices/publish-notice';
import type { Turn } from './turn';

export async function storeSubscriptions(
  { ctx, organizationId }: Turn,
  tx: Transaction,
  stored: Subscription[],
  { subscriptions }: Snapshot,
): Promise<void> {
  const now = ctx.clock.now();

  // Deleting a customer ends its subscriptions, and Stripe no longer lists them.
  for (const { id, stripeSubscriptionId } of stored.filter(isLive)) {
    if (subscriptions.some((remote) => remote.id === stripeSubscriptionId)) continue;
    await tx.subscription.updateMany({
      where: { organizationId, id },
      data: { status: 'canceled', canceledAt: now, updatedAt: now },
    });
  }

  for (const remote of subscriptions) {
    const before = stored.find(({ stripeSubscriptionId }) => stripeSubscriptionId === remote.id);
    const noticeDueAt = before?.trialNoticeAt ? null : trialNoticeDueAt(remote);
    const notifies = noticeDueAt !== null && noticeDueAt <= now;
    const { status, periodStart, periodEnd, trialEnd, cancelAt, canceledAt, createdAt } = remote;
    const columns = {
      ...purchaseOf(remote),
      ...{ status, periodStart, periodEnd, trialEnd, cancelAt, canceledAt, createdAt },
      trialNoticeAt: notifies ? now : (before?.trialNoticeAt ?? null),
    };
    const changes = {
      scheduledChange: remote.scheduledChange && purchaseOf(remote.scheduledChange),
      pendingChange: remote.pendingChange && purchaseOf(remote.pendingChange),
    };
    if (before && isDeepStrictEqual(before, { ...before, ...columns, ...changes })) continue;

    // Written anew, because an update cannot clear a JSON column without Prisma's own null value.
    const id = before?.id ?? newId('sub');
    await tx.subscription.deleteMany({ where: { organizationId, id } });
    await tx.subscription.createMany({
      data: {
        ...columns,
        organizationId,
        id,
        stripeSubscriptionId: remote.id,
        scheduledChange: changes.scheduledChange ?? undefined,
        pendingChange: changes.pendingChange ?? undefined,
        updatedAt: now,
      },
    });
    if (notifies && trialEnd) {
      const plan = (remote.scheduledChange ?? remote).planKey;
      const data = { plan, trial_ends_at: isoSeconds(trialEnd) };
      await publishNotice(ctx, tx, { type: 'trial_ending', organizationId, data });
    }
  }
}

function purchaseOf({ planKey, interval, seats, unitPriceCents }: Purchase): Purchase {
  return { planKey, interval, seats, unitPriceCents };
}
