// Stripe prorates by the second, so a preview's moment and amount are kept for its confirmation.
import { AppError } from '@/lib/domain/errors';
import { formatCents } from '@/lib/domain/format';
import { HOUR_MS } from '@/lib/domain/time';
import { settle } from './collection';
import type { InvoiceLine } from './invoice';
import { unpaidRenewalOf, type RemoteSubscription, type Snapshot } from './snapshot';
import { sumCents } from './statement';
import type { Purchase } from './subscription';

export interface UpgradeCost {
  /** The lines and the customer's balance, where credit is negative. */
  owedCents: number;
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
    amountDueCents: settle(cost.owedCents).amountDueCents,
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

/**
 * The balance moves before an upgrade is charged: a renewal that is collected first takes its
 * share, and an earlier upgrade's unpaid invoice gives back what it took.
 */
export function withBalanceToCome(
  cost: UpgradeCost,
  { invoices }: Snapshot,
  live: RemoteSubscription,
): UpgradeCost {
  if (cost.lines.length === 0) return cost;
  const renewal = unpaidRenewalOf(invoices, live);
  const replaced = invoices.find(({ stripeInvoiceId }) => stripeInvoiceId === live.latestInvoiceId);
  let { owedCents } = cost;
  if (renewal?.status === 'draft') owedCents += renewal.totalCents - renewal.amountDueCents;
  if (live.pendingChange && replaced) owedCents -= replaced.totalCents - replaced.amountDueCents;
  return { ...cost, owedCents };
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
