import { isClosed } from '@/lib/domain/periods/timeline';
import { termsOf, type Terms } from '@/lib/domain/terms';
import type { Transaction } from '@/lib/infra/database/types';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { readTimeline } from './read-periods';
import { storePeriods } from './store-periods';

/**
 * Moves an organization between calendar and subscription periods, if its terms call for that.
 * The caller holds its lock.
 * @param since when the terms took effect
 */
export async function alignPeriods(
  ctx: Context,
  tx: Transaction,
  organizationId: string,
  { plan, tenure }: Terms,
  since: Date,
): Promise<void> {
  const now = ctx.clock.now();
  const anchor =
    plan.usagePeriod === 'subscription' && tenure.beganMs !== null
      ? new Date(tenure.beganMs)
      : null;
  const timeline = await readTimeline(tx, organizationId);
  if ((timeline.lastAnchor() === null) === (anchor === null)) return;

  // Usage stays in the period that it was decided in, so the move cannot reach back past any.
  const usedSince = await tx.usageEvent.findFirst({
    where: { organizationId, occurredAt: { gte: since } },
    select: { id: true },
  });
  const then = timeline.at(since);
  const reachesBack = !usedSince && then === timeline.at(now) && !isClosed(then, now);
  const periods = timeline.moveTo(anchor, reachesBack ? since : now);
  await storePeriods(
    tx,
    periods.map((period) => ({ organizationId, ...period })),
  );
}

/** After an edit of its plan's `usage_period`. */
export function alignPeriodsNow(ctx: Context, organizationId: string): Promise<void> {
  return ctx.db.$transaction(async (tx) => {
    const organization = await lockOrganization(tx, organizationId);
    const now = ctx.clock.now();
    await alignPeriods(
      ctx,
      tx,
      organizationId,
      termsOf(await getCatalog(ctx, tx), organization, now),
      now,
    );
  });
}
