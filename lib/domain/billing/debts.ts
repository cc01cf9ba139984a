import { DAY_MS } from '@/lib/domain/time';
import type { InvoiceKind } from './invoice';
import { isLive, isOverdue, type SubscriptionStatus } from './subscription';

const USAGE_GRACE_MS = 14 * DAY_MS;

interface UnpaidInvoice {
  kind: InvoiceKind;
  stripeSubscriptionId: string | null;
  issuedAt: Date | null;
  failedAt: Date | null;
}

export interface Unpaid<Invoice> {
  /** Those that bear on service. */
  debts: Invoice[];
  /** No debt: the plan only stays as it is until this one is paid. */
  upgrade: Invoice | undefined;
}

/** @param unpaid oldest first */
export function sortUnpaid<Invoice extends UnpaidInvoice>(
  unpaid: Invoice[],
  subscriptions: {
    stripeSubscriptionId: string;
    status: SubscriptionStatus;
    pendingChange: unknown;
  }[],
): Unpaid<Invoice> {
  const live = subscriptions.filter(isLive);
  const subscriptionOf = (invoice: Invoice): (typeof live)[number] | undefined =>
    live.find(({ stripeSubscriptionId }) => stripeSubscriptionId === invoice.stripeSubscriptionId);
  const upgrade = unpaid.findLast(
    (invoice) => invoice.kind === 'plan_change' && subscriptionOf(invoice)?.pendingChange,
  );
  const debts = unpaid.filter((invoice) => {
    if (invoice.kind === 'usage') return true;
    const subscription = subscriptionOf(invoice);
    if (!subscription || invoice === upgrade) return false;
    return invoice.failedAt !== null || isOverdue(subscription);
  });
  return { debts, upgrade };
}

/**
 * When service stops, or stopped: 14 days after an unpaid usage invoice was issued, or as soon as
 * Stripe gave up on a renewal.
 */
export function suspensionAt(
  debts: UnpaidInvoice[],
  givenUpAt: Date | null,
  now: Date,
): Date | null {
  const deadlinesMs = debts
    .filter(({ kind }) => kind === 'usage')
    .map(({ issuedAt }) => (issuedAt ?? now).getTime() + USAGE_GRACE_MS);
  if (givenUpAt) deadlinesMs.push(givenUpAt.getTime());
  return deadlinesMs.length > 0 ? new Date(Math.min(...deadlinesMs)) : null;
}
