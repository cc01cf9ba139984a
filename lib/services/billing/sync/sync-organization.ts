import type { Snapshot } from '@/lib/domain/billing/snapshot';
import type { Card, Purchase } from '@/lib/domain/billing/subscription';
import { planSync, SYNC_STAGES, type StoredCopy } from '@/lib/domain/billing/sync-plan';
import type { Payer } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { applySteps } from './apply-steps';
import { fetchSnapshot } from './fetch-snapshot';
import { forgetSetAside, setAsideOf } from './set-aside';
import { storeSnapshot } from './store-snapshot';
import { readBillingAccount, SYSTEM, takeTurn, type Turn } from './turn';

/**
 * The one sync: fetches the customer's state from Stripe, plans what is left undone there, applies
 * that, and stores the result as our copy. Nothing is taken from a webhook's payload, so the order
 * and number of deliveries cannot matter.
 */
export async function sync(turn: Turn, { full = false } = {}): Promise<Snapshot> {
  const { ctx, organizationId } = turn;
  const payer = await readBillingAccount(turn);
  // What is fetched from here on includes whatever these events were about.
  const answered = await ctx.db.stripeEvent.findMany({
    where: { organizationId, processedAt: null },
    select: { id: true },
  });
  const stored = await readStoredCopy(turn, payer);
  const fetch = (): Promise<Snapshot> => fetchSnapshot(turn, payer.stripeCustomerId, full);
  let snapshot = await fetch();
  for (const stage of SYNC_STAGES) {
    const steps = planSync(stage, stored, snapshot, ctx.clock.now());
    if (steps.length === 0) continue;
    await applySteps(turn, steps);
    snapshot = await fetch();
  }
  await forgetSetAside(turn, payer);
  await storeSnapshot(turn, snapshot, async (tx) => {
    if (answered.length === 0) return;
    await tx.stripeEvent.updateMany({
      where: { organizationId, id: { in: answered.map(({ id }) => id) } },
      data: { processedAt: ctx.clock.now() },
    });
  });
  return snapshot;
}

async function readStoredCopy({ ctx, organizationId }: Turn, payer: Payer): Promise<StoredCopy> {
  const rows = await ctx.db.subscription.findMany({ where: { organizationId } });
  return {
    syncedAt: payer.syncedAt,
    managed: payer.managedPlanKey !== null,
    cardId: (payer.card as Card | null)?.id ?? null,
    defaultCardId: payer.defaultPaymentMethodId,
    subscriptions: rows.map((row) => ({
      ...row,
      pendingChange: row.pendingChange as Purchase | null,
    })),
    setAside: setAsideOf(payer),
  };
}

/** @param full also reads again the invoices that are paid or void */
export async function syncOrganization(
  ctx: Context,
  organizationId: string,
  { full = false } = {},
): Promise<void> {
  await getOrganization(ctx.db, organizationId);
  await takeTurn(ctx, SYSTEM, organizationId, (turn) => sync(turn, { full }));
}
