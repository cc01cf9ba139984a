import {
  unpaidRenewalOf,
  type RemoteSubscription,
  type Snapshot,
} from '@/lib/domain/billing/snapshot';
import { onlyAddsSeats, overdueInvoice } from '@/lib/domain/billing/plan-change';
import type { Purchase } from '@/lib/domain/billing/subscription';
import { AppError } from '@/lib/domain/errors';
import { voidInvoice } from '@/lib/infra/stripe/change-invoice';
import {
  applyUpgrade,
  clearCancellation,
  releaseSchedule,
  scheduleChange,
} from '@/lib/infra/stripe/change-subscription';
import { isUndecided } from '@/lib/infra/stripe/errors';
import { getInvoice, type InvoiceView } from '@/lib/services/billing/invoices/list-invoices';
import { chargeCard } from '@/lib/services/billing/sync/apply-steps';
import { setAside } from '@/lib/services/billing/sync/set-aside';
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
  await setAside(turn, live);
  await dropPendingUpgrade(turn, live);
  await clearCancellation(turn.stripe, live);
  await scheduleChange(turn.stripe, live, { ...to, priceId });
  await sync(turn);
}

/** @returns the invoice for it, if it made one */
export async function upgrade(
  turn: Turn,
  before: Snapshot,
  live: RemoteSubscription,
  to: Purchase,
  expectedAmountCents: number | undefined,
): Promise<InvoiceView | null> {
  const { stripe } = turn;
  if (!before.card) {
    const message = 'No card is on file. Add one in the billing portal, then try again.';
    throw new AppError('NO_PAYMENT_METHOD', message);
  }
  const snapshot = await withRenewalPaid(turn, before, live);
  const terms = await honourQuote(turn, snapshot, live, to, expectedAmountCents);

  // A schedule would overwrite the new plan, and a cancellation would cut its proration short.
  // After adding seats, the next sync puts the schedule back.
  await setAside(turn, live);
  await releaseSchedule(stripe, live);
  if (!onlyAddsSeats(live, to)) await clearCancellation(stripe, live);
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
    // Stripe may still be at work on an undecided request, so that is left to a later sync.
    if (!isUndecided(error)) await sync(turn);
    throw error;
  });
  await sync(turn);

  const invoice = await findByStripeId(turn, invoiceId);
  if (!applied) throw paymentNeeded(invoice);
  return invoice;
}

/** Proration gives back the period's unused part, so its renewal cannot wait for Stripe's hour. */
async function withRenewalPaid(
  turn: Turn,
  snapshot: Snapshot,
  live: RemoteSubscription,
): Promise<Snapshot> {
  const renewal = unpaidRenewalOf(snapshot.invoices, live);
  if (!renewal) return snapshot;
  await expectChange(turn);
  const cardId = snapshot.card?.id ?? null;
  await chargeCard(turn, { type: 'collect_renewal', renewal, cardId, creditCents: 0 });
  const after = await sync(turn);
  if (unpaidRenewalOf(after.invoices, live)) throw overdueInvoice(after, live);
  return after;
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
