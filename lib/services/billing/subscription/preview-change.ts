import { settle, type Settlement } from '@/lib/domain/billing/collection';
import type { Move } from '@/lib/domain/billing/effects/facts';
import type { InvoiceLine } from '@/lib/domain/billing/invoice';
import { allowedChange, type ChangeKind, type PlanChoice } from '@/lib/domain/billing/plan-change';
import {
  addInterval,
  CYCLE_OF,
  isOverdue,
  priceOf,
  type Purchase,
} from '@/lib/domain/billing/subscription';
import { DAY_MS } from '@/lib/domain/time';
import type { Actor } from '@/lib/services/accounts/caller';
import { trialDaysFor } from '@/lib/services/billing/checkout/trials';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import { SYSTEM } from '@/lib/services/billing/sync/turn';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { describePurchase, getSubscription, type UpcomingPurchase } from './get-subscription';
import { quoteUpgrade } from './quote-upgrade';
import { assertValidChoice, resolveChoice } from './resolve-choice';
import { noSubscription, takeCustomerTurn } from './self-service';

export interface ChangePreview extends Move, Settlement {
  kind: ChangeKind | 'start';
  purchase: UpcomingPurchase;
  lines: InvoiceLine[];
  renewsAt: Date;
}

/** Confirming the same change within the hour charges exactly this. */
export async function previewChange(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  choice: PlanChoice,
): Promise<ChangePreview> {
  const catalog = await getCatalog(ctx);
  await assertValidChoice(ctx, organizationId, choice);
  return takeCustomerTurn(ctx, SYSTEM, organizationId, async (turn) => {
    const snapshot = await sync(turn);
    const { live } = snapshot;
    const to = await resolveChoice(ctx, organizationId, choice, live);
    if (!live) return previewStart(ctx, actor, organizationId, to);

    const now = ctx.clock.now();
    const kind = allowedChange(catalog, snapshot, live, to);
    const free = {
      kind,
      planKey: to.planKey,
      purchase: describePurchase(catalog, to),
      ...settle(0),
      lines: [],
      effectiveAt: kind === 'downgrade' ? live.periodEnd : now,
      renewsAt: live.periodEnd,
      trialDays: 0,
    };
    if (kind !== 'upgrade') return free;
    const { owedCents, lines, period: effect } = await quoteUpgrade(turn, snapshot, live, to);
    const renewsAt = effect === 'keep' ? live.periodEnd : addInterval(now, to.interval);
    return { ...free, ...settle(owedCents), lines, renewsAt };
  });
}

/** Needs no call to Stripe. */
export async function previewStart(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  to: Purchase,
): Promise<ChangePreview> {
  const now = ctx.clock.now();
  const purchase = describePurchase(await getCatalog(ctx), to);
  const trialDays = await trialDaysFor(ctx, actor, organizationId, to.planKey);
  const { creditCents } = await getSubscription(ctx, organizationId);
  const amountCents = trialDays ? 0 : priceOf(to);
  const terms = trialDays ? `${trialDays}-day trial` : CYCLE_OF[to.interval];
  const description = `${purchase.planName}, ${terms}`;
  return {
    kind: 'start',
    planKey: to.planKey,
    purchase,
    ...settle(amountCents - creditCents),
    lines: [{ description, amountCents, meterKey: null, proration: false }],
    effectiveAt: now,
    renewsAt: trialDays
      ? new Date(now.getTime() + trialDays * DAY_MS)
      : addInterval(now, to.interval),
    trialDays,
  };
}

/** By our copy, so that it can be read while Stripe is down. */
export async function previewCancellation(ctx: Context, organizationId: string): Promise<Move> {
  const view = await getSubscription(ctx, organizationId);
  if (!view.subscribed) throw noSubscription();
  const { cancelAt, span } = view;
  const planned = cancelAt && cancelAt < span.end ? cancelAt : span.end;
  return {
    kind: 'cancel',
    planKey: (await getCatalog(ctx)).defaultPlanKey,
    purchase: null,
    effectiveAt: isOverdue(view) ? ctx.clock.now() : planned,
    renewsAt: null,
    trialDays: 0,
  };
}
