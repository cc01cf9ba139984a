import type { Purchase } from '@/lib/domain/billing/subscription';
import { AppError } from '@/lib/domain/errors';
import { voidInvoice } from '@/lib/infra/stripe/change-invoice';
import {
  applyUpgrade,
  cancelAtPeriodEnd,
  clearCancellation,
  releaseSchedule,
  scheduleChange,
} from '@/lib/infra/stripe/change-subscription';
import { isUndecided } from '@/lib/infra/stripe/errors';
import type { RemoteSubscription } from '@/lib/infra/stripe/read-subscriptions';
import { getInvoice, type InvoiceView } from '@/lib/services/billing/invoices/list-invoices';
import type { Snapshot } from '@/lib/services/billing/sync/fetch-snapshot';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import { expectChange, sendOnce, type Turn } from '@/lib/services/billing/sync/turn';
import { honourQuote, nextPriceId } from './quote-upgrade';

/** Voids the invoice of an upgrade that awaits payment, so that it cannot be paid any more. */
export async function dropPendingUpgrade(turn: Turn, live: RemoteSubscription): Promise<void> {
  if (live.pendingChange && live.latestInvoiceId) {
    await voidInvoice(turn.stripe, live.latestInvoiceId);
  }
}

/** Asking for the present plan means keeping it, whatever was planned. */
export async function keepPlan(turn: Turn, live: RemoteSubscription): Promise<void> {
  if (!live.pendingChange && !live.scheduledChange && !live.cancelAt) return;
  await expectChange(turn);
  await dropPendingUpgrade(turn, live);
  await releaseSchedule(turn.stripe, live);
  await clearCancellation(turn.stripe, live);
  await sync(turn);
}

export async function downgrade(turn: Turn, live: RemoteSubscription, to: Purchase): Promise<void> {
  const priceId = await nextPriceId(turn, live, to);
  await expectChange(turn);
  await dropPendingUpgrade(turn, live);
  await clearCancellation(turn.stripe, live);
  await scheduleChange(turn.stripe, live, { ...to, priceId });
  await sync(turn);
}

/** @returns the invoice for it, if it made one */
export async function upgrade(
  turn: Turn,
  snapshot: Snapshot,
  live: RemoteSubscription,
  to: Purchase,
  expectedAmountCents: number | undefined,
): Promise<InvoiceView | null> {
  const { stripe } = turn;
  if (!snapshot.card) {
    const message = 'No card is on file. Add one in the billing portal, then try again.';
    throw new AppError('NO_PAYMENT_METHOD', message);
  }
  const terms = await honourQuote(turn, snapshot, live, to, expectedAmountCents);

  // A schedule would overwrite the new plan, and a cancellation would cut its proration short.
  await expectChange(turn);
  await releaseSchedule(stripe, live);
  await clearCancellation(stripe, live);
  const basis = [
    'upgrade',
    live.id,
    live.priceId,
    live.seats,
    snapshot.invoices.at(-1)?.stripeInvoiceId,
  ];
  const { applied, invoiceId } = await sendOnce(turn, basis, (key) =>
    applyUpgrade(stripe, live, terms, key),
  ).catch(async (error: unknown) => {
    // A failure of Stripe's own may have come after the change, and then nothing is put back.
    const after = isUndecided(error) ? undefined : (await sync(turn)).live;
    if (after?.priceId === live.priceId && after.seats === live.seats) await restore(turn, live);
    throw error;
  });
  if (!applied) await restore(turn, live);
  await sync(turn);

  const invoice = await findByStripeId(turn, invoiceId);
  if (!applied) throw paymentNeeded(invoice);
  return invoice;
}

/** Puts back the downgrade or cancellation that an upgrade which did not happen had cleared. */
async function restore({ stripe }: Turn, live: RemoteSubscription): Promise<void> {
  if (live.cancelAt) await cancelAtPeriodEnd(stripe, live.id);
  else if (live.scheduledChange) {
    await scheduleChange(stripe, { ...live, scheduleId: null }, live.scheduledChange);
  }
}

export async function findByStripeId(
  { ctx, organizationId }: Turn,
  stripeInvoiceId: string | null,
): Promise<InvoiceView | null> {
  if (stripeInvoiceId === null) return null;
  const row = await ctx.db.invoice.findFirst({
    where: { organizationId, stripeInvoiceId, status: { not: 'draft' } },
  });
  return row && getInvoice(ctx, organizationId, row.id);
}

function paymentNeeded(invoice: InvoiceView | null): AppError {
  const details = { invoice_id: invoice?.id, payment_url: invoice?.hostedUrl };
  return invoice?.needsAuthentication
    ? new AppError(
        'PAYMENT_ACTION_REQUIRED',
        'Your bank asks you to confirm this payment. The plan changes as soon as you do.',
        { details },
      )
    : new AppError(
        'PAYMENT_FAILED',
        'Your card was declined, so your plan has not changed. It will if you pay the invoice with another card.',
        { details },
      );
}
