import { periodEffectOf } from '@/lib/domain/billing/plan-change';
import { MINIMUM_CHARGE_CENTS, sumCents } from '@/lib/domain/billing/statement';
import type { Purchase } from '@/lib/domain/billing/subscription';
import { AppError } from '@/lib/domain/errors';
import { formatCents } from '@/lib/domain/format';
import { HOUR_MS } from '@/lib/domain/time';
import {
  previewUpgrade,
  type Upgrade,
  type UpgradeCost,
} from '@/lib/infra/stripe/change-subscription';
import type { RemoteSubscription } from '@/lib/infra/stripe/read-subscriptions';
import { priceIdFor } from '@/lib/services/billing/setup/sync-catalog';
import type { Snapshot } from '@/lib/services/billing/sync/fetch-snapshot';
import {
  readBillingAccount,
  updateBillingAccount,
  type Turn,
} from '@/lib/services/billing/sync/turn';

const QUOTE_LIFE_MS = HOUR_MS;

type Quote = { subject: string; proratedAtMs: number; amountDueCents: number; unusedCents: number };

/** A quote holds for one change to one state of the subscription. */
function subjectOf(live: RemoteSubscription, to: Purchase): string {
  const { id, priceId, seats, periodStart } = live;
  return JSON.stringify([id, priceId, seats, periodStart, to.planKey, to.interval, to.seats]);
}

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

/** An earlier upgrade's unpaid invoice holds account credit, which replacing it gives back. */
async function costOf(
  { stripe }: Turn,
  { invoices }: Snapshot,
  live: RemoteSubscription,
  upgrade: Upgrade,
): Promise<UpgradeCost> {
  const cost = await previewUpgrade(stripe, live, upgrade);
  const replaced =
    live.pendingChange &&
    invoices.find(({ stripeInvoiceId }) => stripeInvoiceId === live.latestInvoiceId);
  if (!replaced || cost.amountDueCents === 0) return cost;
  return { ...cost, amountDueCents: dueAfter(cost, replaced.totalCents - replaced.amountDueCents) };
}

function dueAfter({ amountDueCents }: UpgradeCost, creditCents: number): number {
  const dueCents = amountDueCents - creditCents;
  return dueCents < MINIMUM_CHARGE_CENTS ? 0 : dueCents;
}

/** What is given back for the rest of the present period. */
function unusedCentsOf({ lines }: UpgradeCost): number {
  return -sumCents(lines.filter(({ proration, amountCents }) => proration && amountCents < 0));
}

/** Stripe prorates by the second, so the moment is kept for the confirmation to use. */
export async function quoteUpgrade(
  turn: Turn,
  snapshot: Snapshot,
  live: RemoteSubscription,
  to: Purchase,
): Promise<UpgradeCost & Pick<Upgrade, 'period'>> {
  const proratedAtMs = turn.ctx.clock.now().getTime();
  const upgrade = await upgradeAt(turn, live, to, proratedAtMs);
  const cost = await costOf(turn, snapshot, live, upgrade);
  const { amountDueCents } = cost;
  const quote: Quote = {
    subject: subjectOf(live, to),
    proratedAtMs,
    amountDueCents,
    unusedCents: unusedCentsOf(cost),
  };
  await updateBillingAccount(turn, { quote });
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
  const nowMs = turn.ctx.clock.now().getTime();
  const stored = (await readBillingAccount(turn)).quote as Quote | null;
  const holds =
    stored?.subject === subjectOf(live, to) && nowMs < stored.proratedAtMs + QUOTE_LIFE_MS;
  const quote = holds ? stored : undefined;
  const upgrade = await upgradeAt(turn, live, to, quote?.proratedAtMs ?? nowMs);
  const expected = expectedAmountCents ?? quote?.amountDueCents;
  if (expected === undefined) return upgrade;
  const cost = await costOf(turn, snapshot, live, upgrade);
  // A new period cannot be prorated from the preview's moment, so the time since is credited.
  const creditCents = Math.max(0, (quote?.unusedCents ?? 0) - unusedCentsOf(cost));
  assertAmount(expected, dueAfter(cost, creditCents));
  return { ...upgrade, creditCents };
}

export function assertAmount(expectedCents: number | undefined, dueCents: number): void {
  if (expectedCents === undefined || expectedCents === dueCents) return;
  throw new AppError(
    'PREVIEW_OUTDATED',
    `The amount due is now ${formatCents(dueCents)}, not ${formatCents(expectedCents)}. The plan has not changed; preview it again.`,
    { details: { amount_due_cents: dueCents } },
  );
}
