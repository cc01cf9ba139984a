import { UNPAID_STATUSES } from '@/lib/domain/billing/invoice';
import { subscriptionInForce, type Card } from '@/lib/domain/billing/subscription';
import { DAY_MS } from '@/lib/domain/time';
import { readCustomer, type RemoteCustomer } from '@/lib/infra/stripe/customers';
import { readInvoice, readInvoices, type RemoteInvoice } from '@/lib/infra/stripe/read-invoices';
import { readSubscriptions, type RemoteSubscription } from '@/lib/infra/stripe/read-subscriptions';
import type { Turn } from './turn';

/** A customer as Stripe has it now. */
export interface Snapshot {
  /** Missing when there is none yet, or it was deleted. */
  customer: RemoteCustomer | undefined;
  subscriptions: RemoteSubscription[];
  live: RemoteSubscription | undefined;
  /** The card that the next charge would use. */
  card: Card | null;
  /** Every invoice that is new or can still change. */
  invoices: RemoteInvoice[];
  /** Those in our copy that Stripe no longer has. */
  vanishedInvoiceIds: string[];
}

/** @param full reads settled invoices again too */
export async function fetchSnapshot(
  turn: Turn,
  customerId: string | null,
  full = false,
): Promise<Snapshot> {
  const { ctx, organizationId, stripe, readPrice } = turn;
  const unsettled = await ctx.db.invoice.findMany({
    where: { organizationId, status: { in: ['draft', ...UNPAID_STATUSES] } },
    select: { stripeInvoiceId: true, createdAt: true },
    orderBy: { createdAt: 'asc' },
  });
  const { _max: newest } = await ctx.db.invoice.aggregate({
    where: { organizationId },
    _max: { createdAt: true },
  });
  const from = full ? null : (unsettled[0]?.createdAt ?? newest.createdAt);
  const since = from ? new Date(from.getTime() - DAY_MS) : undefined;

  const customer = customerId === null ? undefined : await readCustomer(stripe, customerId);
  const [subscriptions, invoices] = customer
    ? await Promise.all([
        readSubscriptions(stripe, readPrice, customer.id),
        readInvoices(stripe, readPrice, customer.id, since),
      ])
    : [[], []];

  // A deleted customer's invoices live on, and are found only by their ids.
  const vanishedInvoiceIds: string[] = [];
  for (const { stripeInvoiceId } of unsettled) {
    if (invoices.some((invoice) => invoice.stripeInvoiceId === stripeInvoiceId)) continue;
    const invoice = await readInvoice(stripe, readPrice, stripeInvoiceId);
    if (invoice) invoices.unshift(invoice);
    else vanishedInvoiceIds.push(stripeInvoiceId);
  }

  const live = subscriptionInForce(subscriptions);
  // Checkout saves the card on the subscription alone, and the last usage is billed after its end.
  const former = live ? undefined : subscriptions.find(({ card }) => card);
  const card = live?.card ?? customer?.defaultCard ?? former?.card ?? null;
  return { customer, subscriptions, live, card, invoices, vanishedInvoiceIds };
}
