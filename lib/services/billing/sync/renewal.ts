import { isUnpaid } from '@/lib/domain/billing/invoice';
import type { Card } from '@/lib/domain/billing/subscription';
import { addCreditLine, attemptPayment, finalizeInvoice } from '@/lib/infra/stripe/change-invoice';
import type { RemoteInvoice } from '@/lib/infra/stripe/read-invoices';
import type { RemoteSubscription } from '@/lib/infra/stripe/read-subscriptions';
import type { Snapshot } from './fetch-snapshot';
import { runSteps } from './steps';
import { sendOnce, type Turn } from './turn';

const SUSPENSION_LINE = 'Credit for the time that service was suspended';

/** The running period's invoice, while it is a draft or unpaid. A draft's subscription is `active`. */
export function unpaidRenewalOf(
  invoices: RemoteInvoice[],
  { id, periodStart }: RemoteSubscription,
): RemoteInvoice | undefined {
  return invoices.findLast(
    (invoice) =>
      invoice.stripeSubscriptionId === id &&
      invoice.kind === 'subscription' &&
      invoice.periodEnd > periodStart &&
      (invoice.status === 'draft' || isUnpaid(invoice)),
  );
}

export async function collectRenewal(
  { stripe }: Turn,
  { status, stripeInvoiceId }: RemoteInvoice,
  card: Card | null,
): Promise<void> {
  const open = status !== 'draft' || (await finalizeInvoice(stripe, stripeInvoiceId));
  if (open && card) await attemptPayment(stripe, stripeInvoiceId, card.id);
}

/**
 * Stripe leaves a renewal that falls due during a suspension as a draft, which no one can pay.
 * Once the debt is settled, this charges what is left of that period. Stripe may by then call the
 * subscription `active`, or wait for this very invoice. True when it changed anything.
 */
export async function chargeResumedPeriod(turn: Turn, snapshot: Snapshot): Promise<boolean> {
  const { ctx, organizationId, stripe } = turn;
  const { customer, live, invoices, card } = snapshot;
  const draft = live && unpaidRenewalOf(invoices, live);
  if (!customer || !live || draft?.status !== 'draft') return false;
  const resumes =
    live.status === 'unpaid'
      ? !invoices.some((invoice) => isUnpaid(invoice) && invoice.stripeSubscriptionId === live.id)
      : await ctx.db.subscription.count({
          where: { organizationId, stripeSubscriptionId: live.id, status: 'unpaid' },
        });
  if (!resumes) return false;

  const [startMs, endMs] = [live.periodStart.getTime(), live.periodEnd.getTime()];
  const suspendedMs = Math.min(ctx.clock.now().getTime(), endMs) - startMs;
  const creditCents = Math.round((draft.totalCents * suspendedMs) / (endMs - startMs));
  const credited = draft.lines.some(({ description }) => description === SUSPENSION_LINE);
  const target = { customerId: customer.id, invoiceId: draft.stripeInvoiceId };
  return runSteps(turn, [
    async () => {
      if (creditCents > 0 && !credited) {
        await sendOnce(turn, ['suspension', target.invoiceId], (key) =>
          addCreditLine(stripe, target, { description: SUSPENSION_LINE, creditCents }, key),
        );
      }
      await collectRenewal(turn, draft, card);
    },
  ]);
}
