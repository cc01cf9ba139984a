import { isUnpaid } from '@/lib/domain/billing/invoice';
import {
  isLive,
  isOverdue,
  isSamePurchase,
  type Card,
  type Purchase,
} from '@/lib/domain/billing/subscription';
import type { Payer, Subscription } from '@/lib/infra/database/types';
import { attemptPayment, voidInvoice } from '@/lib/infra/stripe/change-invoice';
import {
  cancelNow,
  clearCancellation,
  releaseSchedule,
  setSubscriptionCard,
} from '@/lib/infra/stripe/change-subscription';
import type { RemoteInvoice } from '@/lib/infra/stripe/read-invoices';
import type { RemoteSubscription } from '@/lib/infra/stripe/read-subscriptions';
import type { Snapshot } from './fetch-snapshot';
import { unpaidRenewalOf } from './renewal';
import { runSteps, type Step } from './steps';
import type { Turn } from './turn';

/**
 * Does what Stripe leaves undone after something happened there. Each step follows from how the
 * snapshot differs from our copy, and runs before the copy is stored, so a crash only repeats it.
 * True when it changed anything.
 */
export async function followUp(turn: Turn, payer: Payer, snapshot: Snapshot): Promise<boolean> {
  const { ctx, organizationId } = turn;
  const stored = await ctx.db.subscription.findMany({ where: { organizationId } });
  const steps = [
    ...cardSteps(turn, payer, snapshot),
    ...snapshot.subscriptions.flatMap((remote) => {
      const before = stored.find(({ stripeSubscriptionId }) => stripeSubscriptionId === remote.id);
      return subscriptionSteps(turn, payer, snapshot, remote, before);
    }),
  ];
  return runSteps(turn, steps);
}

/** A new card neither replaces a subscription's own nor pays what is overdue, unless we see to it. */
function cardSteps({ stripe }: Turn, payer: Payer, snapshot: Snapshot): Step[] {
  const { customer, live, invoices } = snapshot;
  const defaultCard = customer?.defaultCard;
  const chosen = defaultCard?.id === payer.defaultPaymentMethodId ? undefined : defaultCard;
  const card = chosen ?? snapshot.card;
  if (!card || card.id === (payer.card as Card | null)?.id) return [];

  const isDebt = ({ kind, stripeSubscriptionId }: RemoteInvoice): boolean =>
    kind === 'usage' ||
    (stripeSubscriptionId === live?.id && (kind === 'subscription' || isOverdue(live)));
  const steps: Step[] = invoices
    .filter(isUnpaid)
    .filter(isDebt)
    .map(({ stripeInvoiceId }) => {
      return () => attemptPayment(stripe, stripeInvoiceId, card.id);
    });
  if (live?.card && live.card.id !== card.id) {
    steps.unshift(() => setSubscriptionCard(stripe, live.id, card.id));
  }
  return steps;
}

function subscriptionSteps(
  { stripe }: Turn,
  payer: Payer,
  { invoices }: Snapshot,
  remote: RemoteSubscription,
  before: Subscription | undefined,
): Step[] {
  const end = (credit: boolean): Step[] => [
    () => releaseSchedule(stripe, remote),
    () => cancelNow(stripe, remote.id, { credit }),
  ];
  // The period that they pay for will not be served.
  const voidOpenInvoices = invoices
    .filter((invoice) => isUnpaid(invoice) && invoice.stripeSubscriptionId === remote.id)
    .map(({ stripeInvoiceId }): Step => {
      return () => voidInvoice(stripe, stripeInvoiceId);
    });

  if (isLive(remote) && payer.managedPlanKey !== null) {
    const paidFor = remote.status === 'active' && !unpaidRenewalOf(invoices, remote);
    return [...end(paidFor), ...voidOpenInvoices];
  }
  if (!before) return [];
  if (remote.status === 'canceled') {
    return isOverdue(before) && !remote.endedByStripe ? voidOpenInvoices : [];
  }
  // Stripe's portal can only cancel at the period's end.
  if (isOverdue(remote) && remote.cancelAt && !before.cancelAt) {
    return [...end(false), ...voidOpenInvoices];
  }
  // An upgrade that is paid late clears what it would have cleared at once.
  const awaited = before.pendingChange as Purchase | null;
  if (!awaited || !isSamePurchase(awaited, remote)) return [];
  const steps: Step[] = remote.scheduleId ? [() => releaseSchedule(stripe, remote)] : [];
  if (before.cancelAt && remote.cancelAt) steps.push(() => clearCancellation(stripe, remote));
  return steps;
}
