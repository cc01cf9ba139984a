import type Stripe from 'stripe';
import type { BillLine, UsageBill } from '@/lib/domain/billing/usage-bill';
import { formatPeriod } from '@/lib/domain/periods/period';
import { PAYMENT_TIMEOUT } from './client';
import { isCardError } from './errors';
import { billTags } from './usage-tags';
import { TAGS, toSeconds } from './wire';

export interface UsageInvoice extends UsageBill {
  customerId: string;
}

/** An empty draft, which Stripe leaves alone until we finalize it. */
export async function createUsageDraft(
  stripe: Stripe,
  { customerId, period, interim }: UsageInvoice,
  paymentMethodId: string | undefined,
  idempotencyKey: string,
): Promise<string> {
  const draft = await stripe.v1.invoices.create(
    {
      customer: customerId,
      currency: 'usd',
      auto_advance: false,
      collection_method: 'charge_automatically',
      pending_invoice_items_behavior: 'exclude',
      default_payment_method: paymentMethodId,
      description: `Usage ${interim ? 'so far ' : ''}in ${formatPeriod(period)}`,
      metadata: billTags({ period, interim }),
    },
    { idempotencyKey },
  );
  return draft.id;
}

export async function addUsageLine(
  stripe: Stripe,
  { customerId, period: { start, end } }: UsageInvoice,
  invoiceId: string,
  line: BillLine,
): Promise<void> {
  await stripe.v1.invoiceItems.create(
    {
      customer: customerId,
      invoice: invoiceId,
      currency: 'usd',
      amount: line.amountCents,
      description: line.description,
      // An item's period includes its end.
      period: { start: toSeconds(start), end: Math.max(toSeconds(start), toSeconds(end) - 1) },
      metadata: { [TAGS.line]: line.id },
    },
    { idempotencyKey: `line:${invoiceId}:${line.id}` },
  );
}

export async function addCreditLine(
  stripe: Stripe,
  draft: { customerId: string; invoiceId: string },
  { description, creditCents }: { description: string; creditCents: number },
  idempotencyKey: string,
): Promise<void> {
  await stripe.v1.invoiceItems.create(
    {
      customer: draft.customerId,
      invoice: draft.invoiceId,
      currency: 'usd',
      amount: -creditCents,
      description,
    },
    { idempotencyKey },
  );
}

/** From here on Stripe retries a failed payment by itself. True when something is left to pay. */
export async function finalizeInvoice(stripe: Stripe, invoiceId: string): Promise<boolean> {
  const invoice = await stripe.v1.invoices.finalizeInvoice(invoiceId, { auto_advance: true });
  return invoice.status === 'open';
}

/** A decline is no error: the invoice stays open and shows the attempt. */
export async function attemptPayment(
  stripe: Stripe,
  invoiceId: string,
  paymentMethodId: string,
): Promise<void> {
  try {
    await stripe.v1.invoices.pay(invoiceId, { payment_method: paymentMethodId }, PAYMENT_TIMEOUT);
  } catch (error) {
    if (!isCardError(error)) throw error;
  }
}

export async function voidInvoice(stripe: Stripe, invoiceId: string): Promise<void> {
  await stripe.v1.invoices.voidInvoice(invoiceId);
}
