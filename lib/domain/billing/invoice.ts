import { DAY_MS } from '@/lib/domain/time';

export const INVOICE_KINDS = ['subscription', 'plan_change', 'usage', 'other'] as const;
export type InvoiceKind = (typeof INVOICE_KINDS)[number];

export const ISSUED_STATUSES = ['open', 'paid', 'void', 'uncollectible'] as const;
export type IssuedStatus = (typeof ISSUED_STATUSES)[number];

/** An invoice marked uncollectible can still be paid. Only voiding forgives it. */
export const UNPAID_STATUSES = ['open', 'uncollectible'] as const;

export function isUnpaid({ status }: { status: string }): boolean {
  return UNPAID_STATUSES.some((unpaid) => unpaid === status);
}

export type InvoiceLine = {
  /** That of the statement's line, on a usage invoice. */
  id?: string;
  description: string;
  amountCents: number;
  /** Set on a usage invoice's line for a meter's usage in its own period. */
  meterKey: string | null;
  proration: boolean;
};

const LINK_DAYS = { fromIssue: 30, fromReading: 10 };
const LINK_MARGIN_DAYS = 5;

/** When to ask Stripe for an invoice's links again, so that any link given out lasts five days. */
export function linksStaleAt(issuedAt: Date, readAt: Date | null): Date {
  const expiresMs = Math.max(
    issuedAt.getTime() + LINK_DAYS.fromIssue * DAY_MS,
    (readAt?.getTime() ?? 0) + LINK_DAYS.fromReading * DAY_MS,
  );
  return new Date(expiresMs - LINK_MARGIN_DAYS * DAY_MS);
}
