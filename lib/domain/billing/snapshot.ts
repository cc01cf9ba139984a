import type { Month } from '@/lib/domain/time';
import { isUnpaid, type InvoiceKind, type InvoiceLine, type IssuedStatus } from './invoice';
import type { Card, Interval, Purchase, SubscriptionStatus } from './subscription';

/** A customer as Stripe has it now. */
export interface Snapshot {
  /** Missing when there is none yet, or it was deleted. */
  customer: RemoteCustomer | undefined;
  subscriptions: RemoteSubscription[];
  live: RemoteSubscription | undefined;
  /** The card that the next charge would use. */
  card: Card | null;
  /** One that the customer has just entered to pay a usage invoice that had failed. */
  rescuingCardId: string | null;
  /** Every invoice that is new or can still change. */
  invoices: RemoteInvoice[];
  /** Those in our copy that Stripe no longer has. */
  vanishedInvoiceIds: string[];
}

export interface RemoteCustomer {
  id: string;
  email: string | null;
  balanceCents: number;
  defaultCard: Card | null;
}

export interface RemoteSubscription extends Purchase {
  id: string;
  itemId: string;
  priceId: string;
  status: SubscriptionStatus;
  periodStart: Date;
  periodEnd: Date;
  trialEnd: Date | null;
  cancelAt: Date | null;
  /** False when the cancellation is only a date, as the portal sets it. */
  cancelAtPeriodEnd: boolean;
  canceledAt: Date | null;
  /** Whether Stripe itself ended it, as after the last failed retry. */
  endedByStripe: boolean;
  createdAt: Date;
  card: Card | null;
  /** Whether Stripe replaces it with a card that pays one of the subscription's invoices. */
  keepsPayingCard: boolean;
  latestInvoiceId: string | null;
  /** A schedule stays attached through its last phase, so this alone means no change. */
  scheduleId: string | null;
  /** A schedule holds a card of its own, which comes into use at its next phase. */
  scheduleCardId: string | null;
  scheduledChange: (Purchase & { priceId: string }) | null;
  pendingChange: Purchase | null;
}

export interface RemoteInvoice {
  customerId: string | null;
  stripeInvoiceId: string;
  stripeSubscriptionId: string | null;
  stripePaymentId: string | null;
  number: string | null;
  kind: InvoiceKind;
  status: IssuedStatus | 'draft';
  planKey: string | null;
  interval: Interval | null;
  /** For a usage invoice, its period's id. */
  month: Month;
  interim: number | null;
  periodStart: Date;
  periodEnd: Date;
  totalCents: number;
  amountDueCents: number;
  carriedCents: number;
  lines: InvoiceLine[];
  hostedUrl: string | null;
  pdfUrl: string | null;
  attempted: boolean;
  needsAuthentication: boolean;
  createdAt: Date;
  issuedAt: Date | null;
  nextAttemptAt: Date | null;
  paidAt: Date | null;
}

/** The running period's invoice, while it is a draft or unpaid. A draft's subscription is `active`. */
export function unpaidRenewalOf<
  Invoice extends Pick<RemoteInvoice, 'stripeSubscriptionId' | 'kind' | 'status' | 'periodEnd'>,
>(
  invoices: Invoice[],
  { id, periodStart }: Pick<RemoteSubscription, 'id' | 'periodStart'>,
): Invoice | undefined {
  return invoices.findLast(
    (invoice) =>
      invoice.stripeSubscriptionId === id &&
      invoice.kind === 'subscription' &&
      invoice.periodEnd > periodStart &&
      (invoice.status === 'draft' || isUnpaid(invoice)),
  );
}

/** The card that the next charge would use. */
export function cardInUse({
  customer,
  subscriptions,
  live,
}: Pick<Snapshot, 'customer' | 'subscriptions' | 'live'>): Card | null {
  // Checkout saves the card on the subscription alone, and the last usage is billed after its end.
  const former = live ? undefined : subscriptions.find(({ card }) => card);
  return live?.card ?? customer?.defaultCard ?? former?.card ?? null;
}

/** Whether the invoice is a renewal that was voided along with its subscription. */
export function isForgone(
  invoice: Pick<RemoteInvoice, 'kind' | 'status' | 'stripeSubscriptionId'>,
  subscriptions: RemoteSubscription[],
): boolean {
  const subscription = subscriptions.find(({ id }) => id === invoice.stripeSubscriptionId);
  return (
    invoice.kind === 'subscription' &&
    invoice.status === 'void' &&
    subscription?.status === 'canceled'
  );
}
