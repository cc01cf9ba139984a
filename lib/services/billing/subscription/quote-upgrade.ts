import type { RemoteSubscription, Snapshot } from '@/lib/domain/billing/snapshot';
import { settle } from '@/lib/domain/billing/collection';
import { periodEffectOf } from '@/lib/domain/billing/plan-change';
import {
  assertAmount,
  creditSince,
  quoteHolds,
  quoteOf,
  withBalanceToCome,
  type Quote,
  type UpgradeCost,
} from '@/lib/domain/billing/quote';
import type { Purchase } from '@/lib/domain/billing/subscription';
import { previewUpgrade, type Upgrade } from '@/lib/infra/stripe/change-subscription';
import { priceIdFor } from '@/lib/services/billing/setup/sync-catalog';
import {
  readBillingAccount,
  updateBillingAccount,
  type Turn,
} from '@/lib/services/billing/sync/turn';

/** More seats keep the subscriber's own price. */
export async function nextPriceId(
  turn: Turn,
  live: RemoteSubscription,
  to: Purchase,
): Promise<string> {
  const same = to.planKey === live.planKey && to.interval === live.interval;
  return same ? live.priceId : priceIdFor(turn, to);
}

async function upgradeAt(
  turn: Turn,
  live: RemoteSubscription,
  to: Purchase,
  atMs: number,
): Promise<Upgrade> {
  // Our clock and Stripe's can differ by a little, and Stripe refuses a time outside the period.
  const insideMs = Math.max(live.periodStart.getTime(), Math.min(atMs, live.periodEnd.getTime()));
  return {
    priceId: await nextPriceId(turn, live, to),
    seats: to.seats,
    period: periodEffectOf(live, to, live.status === 'trialing'),
    prorationDate: new Date(insideMs),
  };
}

/** Keeps the quote for the confirmation to use. */
export async function quoteUpgrade(
  turn: Turn,
  snapshot: Snapshot,
  live: RemoteSubscription,
  to: Purchase,
): Promise<UpgradeCost & Pick<Upgrade, 'period'>> {
  const now = turn.ctx.clock.now();
  const upgrade = await upgradeAt(turn, live, to, now.getTime());
  const cost = withBalanceToCome(await previewUpgrade(turn.stripe, live, upgrade), snapshot, live);
  await updateBillingAccount(turn, { quote: quoteOf(live, to, cost, now) });
  return { ...cost, period: upgrade.period };
}

/** The upgrade as last previewed, if it was. Throws rather than charge another amount. */
export async function honourQuote(
  turn: Turn,
  snapshot: Snapshot,
  live: RemoteSubscription,
  to: Purchase,
  expectedAmountCents: number | undefined,
): Promise<Upgrade> {
  const now = turn.ctx.clock.now();
  const stored = (await readBillingAccount(turn)).quote as Quote | null;
  const quote = stored && quoteHolds(stored, live, to, now) ? stored : undefined;
  const upgrade = await upgradeAt(turn, live, to, quote?.proratedAtMs ?? now.getTime());
  const expected = expectedAmountCents ?? quote?.amountDueCents;
  if (expected === undefined) return upgrade;
  const cost = withBalanceToCome(await previewUpgrade(turn.stripe, live, upgrade), snapshot, live);
  const creditCents = creditSince(quote, cost);
  assertAmount(expected, settle(cost.owedCents - creditCents).amountDueCents);
  return { ...upgrade, creditCents };
}
