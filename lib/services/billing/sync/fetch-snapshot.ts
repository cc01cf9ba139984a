import { cardInUse, type Snapshot } from '@/lib/domain/billing/snapshot';
import { UNPAID_STATUSES } from '@/lib/domain/billing/invoice';
import { subscriptionInForce } from '@/lib/domain/billing/subscription';
import { DAY_MS } from '@/lib/domain/time';
import { readCustomer, readPayingCard } from '@/lib/infra/stripe/customers';
import { readInvoice, readInvoices } from '@/lib/infra/stripe/read-invoices';
import { readSubscriptions } from '@/lib/infra/stripe/read-subscriptions';
import type { Turn } from './turn';

/** @param full reads settled invoices again too */
export async function fetchSnapshot(
  turn: Turn,
  customerId: string | null,
  full = false,
): Promise<Snapshot> {
  const { ctx, organizationId, stripe, readPrice } = turn;
  const unsettled = await ctx.db.invoice.findMany({
    where: { organizationId, status: { in: ['draft', ...UNPAID_STATUSES] } },
    select: { stripeInvoiceId: true, createdAt: true, failedAt: true },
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
  const card = cardInUse({ customer, subscriptions, live });
  const rescued = invoices.findLast(
    ({ kind, status, stripeInvoiceId }) =>
      kind === 'usage' &&
      status === 'paid' &&
      unsettled.some((stored) => stored.stripeInvoiceId === stripeInvoiceId && stored.failedAt),
  );
  const paymentId = rescued?.stripePaymentId;
  const paidWith = paymentId ? await readPayingCard(stripe, paymentId, rescued.createdAt) : null;
  const rescuingCardId = paidWith && paidWith.id !== card?.id ? paidWith.id : null;
  return { customer, subscriptions, live, card, rescuingCardId, invoices, vanishedInvoiceIds };
}
