import type { Context } from '@/lib/services/context';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { fetchSnapshot, type Snapshot } from './fetch-snapshot';
import { followUp } from './follow-up';
import { chargeResumedPeriod } from './renewal';
import { putBack } from './set-aside';
import { storeSnapshot } from './store-snapshot';
import { readBillingAccount, SYSTEM, takeTurn, type Turn } from './turn';

/**
 * The one sync: fetches the customer's state from Stripe and makes our copy equal it. Nothing is
 * taken from a webhook's payload, so the order and number of deliveries cannot matter.
 */
export async function sync(turn: Turn, { full = false } = {}): Promise<Snapshot> {
  const { ctx, organizationId } = turn;
  const payer = await readBillingAccount(turn);
  // What is fetched from here on includes whatever these events were about.
  const answered = await ctx.db.stripeEvent.findMany({
    where: { organizationId, processedAt: null },
    select: { id: true },
  });
  const fetch = (): Promise<Snapshot> => fetchSnapshot(turn, payer.stripeCustomerId, full);
  let snapshot = await fetch();
  if (await followUp(turn, payer, snapshot)) snapshot = await fetch();
  if (await putBack(turn, payer, snapshot)) snapshot = await fetch();
  if (await chargeResumedPeriod(turn, snapshot)) snapshot = await fetch();
  await storeSnapshot(turn, snapshot, async (tx) => {
    if (answered.length === 0) return;
    await tx.stripeEvent.updateMany({
      where: { organizationId, id: { in: answered.map(({ id }) => id) } },
      data: { processedAt: ctx.clock.now() },
    });
  });
  return snapshot;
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
