import { SUSPENSION_LINE, type ChargingStep, type SyncStep } from '@/lib/domain/billing/sync-plan';
import {
  addCreditLine,
  attemptPayment,
  finalizeInvoice,
  voidInvoice,
} from '@/lib/infra/stripe/change-invoice';
import {
  cancelNow,
  cancelOn,
  clearCancellation,
  keepPayingCard,
  releaseSchedule,
  scheduleChange,
  setScheduleCard,
  setSubscriptionCard,
} from '@/lib/infra/stripe/change-subscription';
import { setDefaultCard } from '@/lib/infra/stripe/customers';
import { isRefusal } from '@/lib/infra/stripe/errors';
import { sendOnce, type Turn } from './turn';

/** Carries out a sync's plan at Stripe. It decides nothing. */
export async function applySteps(turn: Turn, steps: SyncStep[]): Promise<void> {
  const { ctx, organizationId } = turn;
  for (const step of steps) {
    // A step that Stripe will never accept must not keep our copy from being updated.
    await applyStep(turn, step).catch((err: unknown) => {
      if (!isRefusal(err)) throw err;
      ctx.log.error(
        { err, organizationId, step: step.type },
        'Stripe refused a follow-up to a change.',
      );
    });
  }
}

function applyStep(turn: Turn, step: SyncStep): Promise<void> {
  const { stripe } = turn;
  switch (step.type) {
    case 'pay_invoice':
    case 'collect_renewal':
      return chargeCard(turn, step);
    case 'void_invoice':
      return voidInvoice(stripe, step.invoiceId);
    case 'set_card':
      return setSubscriptionCard(stripe, step.subscription.id, step.cardId);
    case 'set_schedule_card':
      return setScheduleCard(stripe, step.scheduleId, step.cardId);
    case 'set_default_card':
      return setDefaultCard(stripe, step.customerId, step.cardId);
    case 'keep_paying_card':
      return keepPayingCard(stripe, step.subscription.id);
    case 'release_schedule':
      return releaseSchedule(stripe, step.subscription);
    case 'clear_cancellation':
      return clearCancellation(stripe, step.subscription);
    case 'schedule_change':
      return scheduleChange(stripe, step.subscription, step.to);
    case 'cancel_on':
      return cancelOn(stripe, step.subscription, step.at);
    case 'cancel_now':
      return cancelNow(stripe, step.subscription.id, { credit: step.creditUnusedTime });
  }
}

export async function chargeCard(turn: Turn, step: ChargingStep): Promise<void> {
  const { stripe } = turn;
  if (step.type === 'pay_invoice') return attemptPayment(stripe, step.invoiceId, step.cardId);
  const { renewal, cardId, creditCents } = step;
  const { customerId, stripeInvoiceId: invoiceId } = renewal;
  if (creditCents > 0 && customerId !== null) {
    const line = { description: SUSPENSION_LINE, creditCents };
    await sendOnce(turn, ['suspension', invoiceId], (key) =>
      addCreditLine(stripe, { customerId, invoiceId }, line, key),
    );
  }
  const open = renewal.status !== 'draft' || (await finalizeInvoice(stripe, invoiceId));
  if (open && cardId) await attemptPayment(stripe, invoiceId, cardId);
}
