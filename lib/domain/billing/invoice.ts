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
  description: string;
  amountCents: number;
  /** Set on a usage invoice's line for a meter. */
  meterKey: string | null;
  proration: boolean;
};
