import { settle, type Settlement } from '@/lib/domain/billing/collection';
import type { InvoiceLine } from '@/lib/domain/billing/invoice';
import {
  allowedChange,
  resolvePurchase,
  type ChangeKind,
  type PlanChoice,
} from '@/lib/domain/billing/plan-change';
import { addInterval, CYCLE_OF, priceOf, type Purchase } from '@/lib/domain/billing/subscription';
import { DAY_MS } from '@/lib/domain/time';
import type { Actor } from '@/lib/services/accounts/caller';
import { trialDaysFor } from '@/lib/services/billing/checkout/trials';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import { SYSTEM } from '@/lib/services/billing/sync/turn';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { describePurchase, getSubscription, type UpcomingPurchase } from './get-subscription';
import { quoteUpgrade } from './quote-upgrade';
import { takeCustomerTurn } from './self-service';

export interface ChangePreview extends Settlement {
  kind: ChangeKind | 'start';
  purchase: UpcomingPurchase;
  lines: InvoiceLine[];
  effectiveAt: Date;
  /** When `purchase.priceCents` is next charged. */
  renewsAt: Date;
  trialDays: number;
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
    const to = resolvePurchase(catalog, choice, live);
    if (!live) return previewStart(ctx, actor, organizationId, to);

    const now = ctx.clock.now();
    const kind = allowedChange(catalog, live, to);
    const free = {
      kind,
      purchase: describePurchase(catalog, to),
      ...settle(0),
      lines: [],
      effectiveAt: kind === 'downgrade' ? live.periodEnd : now,
      renewsAt: live.periodEnd,
      trialDays: 0,
    };
    if (kind !== 'upgrade') return free;
    const { owedCents, lines, period } = await quoteUpgrade(turn, snapshot, live, to);
    const renewsAt = period === 'keep' ? live.periodEnd : addInterval(now, to.interval);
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

/** By our copy, so that bad input is refused without a call to Stripe. */
export async function assertValidChoice(
  ctx: Context,
  organizationId: string,
  choice: PlanChoice,
): Promise<void> {
  const view = await getSubscription(ctx, organizationId);
  const current = view.subscribed ? { ...view, planKey: view.plan.key } : undefined;
  resolvePurchase(await getCatalog(ctx), choice, current);
}
