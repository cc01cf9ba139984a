// What a card is charged, and when a charge that failed is tried again.
import { DAY_MS } from '@/lib/domain/time';
import type { RemoteInvoice } from './snapshot';
import { MINIMUM_CHARGE_CENTS } from './statement';

export interface Settlement {
  /** What the card is charged. */
  amountDueCents: number;
  /** Too small to charge, so it joins the next invoice. */
  carriedCents: number;
}

/** @param owedCents an invoice's total and the customer's balance, where credit is negative */
export function settle(owedCents: number): Settlement {
  return owedCents < MINIMUM_CHARGE_CENTS
    ? { amountDueCents: 0, carriedCents: Math.max(0, owedCents) }
    : { amountDueCents: owedCents, carriedCents: 0 };
}

/** After the invoice's issue. The third is a day before service is suspended. */
const USAGE_RETRY_DAYS = [3, 7, 13, 21, 28];

/**
 * Our first retry after that instant. Stripe retries a usage invoice only if its Dashboard says so,
 * and stops when a subscription is cancelled. While it has an attempt planned, we make none.
 */
export function usageRetryAfter(invoice: RemoteInvoice, after: Date): Date | null {
  const { kind, status, issuedAt, nextAttemptAt, needsAuthentication } = invoice;
  if (kind !== 'usage' || status !== 'open' || !issuedAt) return null;
  if (nextAttemptAt || needsAuthentication) return null;
  const retries = USAGE_RETRY_DAYS.map((days) => new Date(issuedAt.getTime() + days * DAY_MS));
  return retries.find((retry) => retry > after) ?? null;
}

/** Stripe's or ours. */
export function nextAttemptOf(invoice: RemoteInvoice, hasCard: boolean, now: Date): Date | null {
  return invoice.nextAttemptAt ?? (hasCard ? usageRetryAfter(invoice, now) : null);
}
