import type Stripe from 'stripe';
import { settle } from '@/lib/domain/billing/collection';
import type { RemoteInvoice } from '@/lib/domain/billing/snapshot';
import { ISSUED_STATUSES, type InvoiceKind, type InvoiceLine } from '@/lib/domain/billing/invoice';
import { meterOfLine } from '@/lib/domain/billing/usage-bill';
import { monthOf } from '@/lib/domain/time';
import { ONE_SHORT_TRY } from './client';
import { undefinedIfMissing } from './errors';
import type { PriceReader } from './prices';
import { readBillTags } from './usage-tags';
import { everyPage, fromOptionalSeconds, fromSeconds, idOf, TAGS, toSeconds } from './wire';

/** Oldest first, drafts too. */
export async function readInvoices(
  stripe: Stripe,
  readPrice: PriceReader,
  customerId: string,
  since?: Date,
): Promise<RemoteInvoice[]> {
  const invoices = await everyPage(
    stripe.v1.invoices.list({
      customer: customerId,
      limit: 100,
      expand: ['data.payments'],
      ...(since && { created: { gte: toSeconds(since) } }),
    }),
  );
  const read: RemoteInvoice[] = [];
  for (const invoice of invoices.reverse()) read.push(await toInvoice(stripe, readPrice, invoice));
  return read;
}

export async function readInvoice(
  stripe: Stripe,
  readPrice: PriceReader,
  invoiceId: string,
): Promise<RemoteInvoice | undefined> {
  const invoice = await stripe.v1.invoices
    .retrieve(invoiceId, { expand: ['payments'] })
    .catch(undefinedIfMissing);
  return invoice && toInvoice(stripe, readPrice, invoice);
}

export function toInvoiceLine(line: Stripe.InvoiceLineItem): InvoiceLine {
  const tag = line.metadata[TAGS.line];
  const details = line.parent?.subscription_item_details ?? line.parent?.invoice_item_details;
  return {
    description: line.description ?? '',
    amountCents: line.amount,
    ...(tag && { id: tag }),
    meterKey: meterOfLine(tag),
    proration: details?.proration ?? false,
  };
}

/** The line for what is bought, among credits for what it replaces. */
export function mainLine(lines: Stripe.InvoiceLineItem[]): Stripe.InvoiceLineItem | undefined {
  return lines.toSorted((a, b) => a.amount - b.amount).at(-1);
}

/** New links, for a reader who is waiting: one short try. */
export async function readInvoiceLinks(
  stripe: Stripe,
  invoiceId: string,
): Promise<Pick<RemoteInvoice, 'hostedUrl' | 'pdfUrl'> | undefined> {
  const invoice = await stripe.v1.invoices
    .retrieve(invoiceId, {}, ONE_SHORT_TRY)
    .catch(undefinedIfMissing);
  return invoice && linksOf(invoice);
}

function linksOf(invoice: Stripe.Invoice): Pick<RemoteInvoice, 'hostedUrl' | 'pdfUrl'> {
  return { hostedUrl: invoice.hosted_invoice_url ?? null, pdfUrl: invoice.invoice_pdf ?? null };
}

async function toInvoice(
  stripe: Stripe,
  readPrice: PriceReader,
  invoice: Stripe.Invoice,
): Promise<RemoteInvoice> {
  const lines = invoice.lines.has_more
    ? await everyPage(stripe.v1.invoices.listLineItems(invoice.id, { limit: 100 }))
    : invoice.lines.data;
  const bill = readBillTags(invoice.metadata);
  // The invoice's own period is when items could accrue. The service period is on its lines.
  const main = mainLine(lines);
  const period = bill?.period ?? {
    start: fromSeconds(main?.period.start ?? invoice.period_start),
    end: fromSeconds(main?.period.end ?? invoice.period_end),
  };
  const priceId = bill ? null : idOf(main?.pricing?.price_details?.price);
  const price = priceId ? await readPrice(priceId) : undefined;
  const payments = invoice.payments?.data ?? [];
  const payment = payments.find(({ status }) => status === 'paid') ?? payments[0];
  const paymentId = idOf(payment?.payment.payment_intent);
  const intent =
    invoice.status === 'open' && paymentId
      ? await stripe.v1.paymentIntents.retrieve(paymentId)
      : undefined;
  const needsAuthentication =
    intent?.status === 'requires_action' ||
    intent?.last_payment_error?.code === 'authentication_required';

  return {
    customerId: idOf(invoice.customer),
    stripeInvoiceId: invoice.id,
    stripeSubscriptionId: idOf(invoice.parent?.subscription_details?.subscription),
    stripePaymentId: paymentId,
    number: invoice.number,
    kind: bill ? 'usage' : kindOf(invoice.billing_reason),
    status: ISSUED_STATUSES.find((status) => status === invoice.status) ?? 'draft',
    planKey: price?.planKey ?? null,
    interval: price?.interval ?? null,
    month: bill?.period.id ?? monthOf(period.start),
    interim: bill?.interim ?? null,
    periodStart: period.start,
    periodEnd: period.end,
    totalCents: invoice.total,
    amountDueCents: settle(invoice.amount_due).amountDueCents,
    carriedCents: settle(invoice.total + invoice.starting_balance).carriedCents,
    lines: lines.map(toInvoiceLine),
    ...linksOf(invoice),
    attempted: invoice.attempt_count > 0 || needsAuthentication || !!intent?.last_payment_error,
    needsAuthentication,
    createdAt: fromSeconds(invoice.created),
    issuedAt: fromOptionalSeconds(invoice.status_transitions.finalized_at),
    nextAttemptAt: fromOptionalSeconds(invoice.next_payment_attempt),
    paidAt: fromOptionalSeconds(invoice.status_transitions.paid_at),
  };
}

function kindOf(reason: string | null): InvoiceKind {
  if (reason === 'subscription_update') return 'plan_change';
  return reason?.startsWith('subscription') ? 'subscription' : 'other';
}
