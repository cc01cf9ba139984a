// Stripe prorates by the second, so a preview's moment and amount are kept for its confirmation.
import { AppError } from '@/lib/domain/errors';
import { formatCents } from '@/lib/domain/format';
import { HOUR_MS } from '@/lib/domain/time';
import type { InvoiceLine } from './invoice';
import type { RemoteSubscription, Snapshot } from './snapshot';
import { MINIMUM_CHARGE_CENTS, sumCents } from './statement';
import type { Purchase } from './subscription';

export interface UpgradeCost {
  totalCents: number;
  amountDueCents: number;
  lines: InvoiceLine[];
}

const QUOTE_LIFE_MS = HOUR_MS;

export type Quote = {
  subject: string;
  proratedAtMs: number;
  amountDueCents: number;
  unusedCents: number;
};

/** A quote holds for one change to one state of the subscription. */
function subjectOf(live: RemoteSubscription, to: Purchase): string {
  const { id, priceId, seats, periodStart } = live;
  return JSON.stringify([id, priceId, seats, periodStart, to.planKey, to.interval, to.seats]);
}

export function quoteOf(
  live: RemoteSubscription,
  to: Purchase,
  cost: UpgradeCost,
  at: Date,
): Quote {
  return {
    subject: subjectOf(live, to),
    proratedAtMs: at.getTime(),
    amountDueCents: cost.amountDueCents,
    unusedCents: unusedCentsOf(cost),
  };
}

export function quoteHolds(
  quote: Quote,
  live: RemoteSubscription,
  to: Purchase,
  now: Date,
): boolean {
  return (
    quote.subject === subjectOf(live, to) && now.getTime() < quote.proratedAtMs + QUOTE_LIFE_MS
  );
}

/** A new period cannot be prorated from the preview's moment, so the time since is credited. */
export function creditSince(quote: Quote | undefined, cost: UpgradeCost): number {
  return Math.max(0, (quote?.unusedCents ?? 0) - unusedCentsOf(cost));
}

/** An earlier upgrade's unpaid invoice holds account credit, which replacing it gives back. */
export function withHeldCredit(
  cost: UpgradeCost,
  { invoices }: Snapshot,
  live: RemoteSubscription,
): UpgradeCost {
  const replaced =
    live.pendingChange &&
    invoices.find(({ stripeInvoiceId }) => stripeInvoiceId === live.latestInvoiceId);
  if (!replaced || cost.amountDueCents === 0) return cost;
  return { ...cost, amountDueCents: dueAfter(cost, replaced.totalCents - replaced.amountDueCents) };
}

export function dueAfter({ amountDueCents }: UpgradeCost, creditCents: number): number {
  const dueCents = amountDueCents - creditCents;
  return dueCents < MINIMUM_CHARGE_CENTS ? 0 : dueCents;
}

/** What is given back for the rest of the present period. */
function unusedCentsOf({ lines }: UpgradeCost): number {
  return -sumCents(lines.filter(({ proration, amountCents }) => proration && amountCents < 0));
}

export function assertAmount(expectedCents: number | undefined, dueCents: number): void {
  if (expectedCents === undefined || expectedCents === dueCents) return;
  throw new AppError(
    'PREVIEW_OUTDATED',
    `The amount due is now ${formatCents(dueCents)}, not ${formatCents(expectedCents)}. The plan has not changed; preview it again.`,
    { details: { amount_due_cents: dueCents } },
  );
}
