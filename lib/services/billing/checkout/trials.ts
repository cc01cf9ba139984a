// One trial for each organization, and one for each user. A checkout that offers a trial reserves
// it for its user, and the reservation becomes final when that organization's trial begins.
import { planInForce } from '@/lib/domain/catalog/lookup';
import { AppError } from '@/lib/domain/errors';
import type { Transaction } from '@/lib/infra/database/types';
import type { Actor } from '@/lib/services/accounts/caller';
import { findUserBehind } from '@/lib/services/accounts/find-user';
import { renewLease } from '@/lib/services/billing/sync/lease';
import {
  SYSTEM,
  takeTurn,
  updateBillingAccount,
  type Turn,
} from '@/lib/services/billing/sync/turn';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { closeCheckoutsAndSync } from './close-checkouts';

/** Whether a subscription that the actor started now would get its plan's trial. */
export async function getsTrial(
  ctx: Context,
  actor: Actor,
  organizationId: string,
): Promise<boolean> {
  const userId = await findUserBehind(ctx.db, actor, organizationId);
  const others = await reservedElsewhere(ctx.db, userId, organizationId);
  return !(await anyHadTrial(ctx.db, [organizationId, ...others]));
}

export async function trialDaysFor(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  planKey: string,
): Promise<number> {
  const { trialDays } = planInForce(await getCatalog(ctx), planKey);
  return trialDays > 0 && (await getsTrial(ctx, actor, organizationId)) ? trialDays : 0;
}

/**
 * Expires the user's checkout in any other organization, so that two cannot both start a trial.
 * Call it before this organization's turn: holding two turns at once could deadlock.
 */
export async function closeOtherTrialCheckouts(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  planKey: string,
): Promise<void> {
  if (!(await trialDaysFor(ctx, actor, organizationId, planKey))) return;
  const userId = await findUserBehind(ctx.db, actor, organizationId);
  for (const other of await reservedElsewhere(ctx.db, userId, organizationId)) {
    await takeTurn(ctx, SYSTEM, other, async (turn) => {
      await closeCheckoutsAndSync(turn);
      if (!(await anyHadTrial(ctx.db, [other])))
        await updateBillingAccount(turn, { trialUserId: null });
    });
  }
}

/** For each new subscription or checkout, once the earlier checkouts are closed. */
export async function reserveTrial(turn: Turn, trialDays: number): Promise<void> {
  const { ctx, actor, organizationId } = turn;
  if (await anyHadTrial(ctx.db, [organizationId])) return;
  const trialUserId = trialDays > 0 ? await findUserBehind(ctx.db, actor, organizationId) : null;
  await ctx.db.$transaction(async (tx) => {
    if (trialUserId !== null) {
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(hashtextextended(${`trial ${trialUserId}`}, 0))`;
    }
    if ((await reservedElsewhere(tx, trialUserId, organizationId)).length > 0) {
      const message = 'You are starting a trial in another organization. Try again shortly.';
      throw new AppError('REQUEST_IN_PROGRESS', message, { retryAfterSeconds: 2 });
    }
    await renewLease(tx, turn);
    await tx.payer.update({ where: { organizationId }, data: { trialUserId } });
  });
}

async function reservedElsewhere(
  db: Transaction,
  trialUserId: string | null,
  organizationId: string,
): Promise<string[]> {
  if (trialUserId === null) return [];
  const payers = await db.payer.findMany({
    where: { trialUserId, organizationId: { not: organizationId } },
    select: { organizationId: true },
  });
  return payers.map((payer) => payer.organizationId);
}

async function anyHadTrial(db: Transaction, organizationIds: string[]): Promise<boolean> {
  const where = { organizationId: { in: organizationIds }, trialEnd: { not: null } };
  return (await db.subscription.count({ where })) > 0;
}
