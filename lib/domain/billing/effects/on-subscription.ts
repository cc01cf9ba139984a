// What a move does to the subscription, to what was planned for it, and to unpaid invoices.
import { onlyAddsSeats } from '@/lib/domain/billing/plan-change';
import {
  CYCLE_OF,
  describeTerms,
  formatFee,
  isOverdue,
  isPaidUp,
} from '@/lib/domain/billing/subscription';
import { formatCents, formatDate, formatNumber } from '@/lib/domain/format';
import type { Effect, EffectRule, MoveFacts } from './facts';

/** Beside a new plan, these are easily missed. */
export const otherTermsChanging: EffectRule = ({ subscription, purchase, after }) => {
  const from = subscription?.purchase;
  if (!from || !purchase) return [];
  const effects: Effect[] = [];
  if (from.interval !== purchase.interval) {
    const text = `Billing changes from ${CYCLE_OF[from.interval]} to ${CYCLE_OF[purchase.interval]}.`;
    effects.push({ type: 'cycle_changes', text });
  }
  if (from.seats !== purchase.seats && after.plan.perSeat) {
    const text = `Seats go from ${formatNumber(from.seats)} to ${formatNumber(purchase.seats)}.`;
    effects.push({ type: 'seats_change', text });
  }
  return effects;
};

export const plannedCancellation: EffectRule = (facts) => {
  const { kind, subscription, purchase } = facts;
  if (!subscription?.cancelAt || !purchase) return [];
  const { planName, priceCents, interval } = subscription.purchase;
  if (keepsPlans(facts)) {
    const text = `The subscription stays cancelled, and ends on ${formatDate(subscription.cancelAt)}.`;
    return [{ type: 'cancellation_stays', text }];
  }
  const undone = ` If you undo this change later, ${planName} renews at ${formatFee(priceCents, interval)}.`;
  const text = `Your cancellation is withdrawn, so the subscription renews.${kind === 'downgrade' ? undone : ''}`;
  return [{ type: 'cancellation_withdrawn', text }];
};

export const plannedDowngrade: EffectRule = (facts) => {
  const { subscription } = facts;
  if (!subscription?.scheduledChange) return [];
  const planned = `The change to ${describeTerms(subscription.scheduledChange)} on ${formatDate(subscription.periodEnd)}`;
  return keepsPlans(facts)
    ? [{ type: 'scheduled_change_stays', text: `${planned} still takes place.` }]
    : [{ type: 'scheduled_change_dropped', text: `${planned} is called off.` }];
};

export const waitingUpgrade: EffectRule = ({ subscription }) => {
  if (!subscription?.pendingChange) return [];
  const text = `The unpaid invoice for the upgrade to ${describeTerms(subscription.pendingChange)} is voided.`;
  return [{ type: 'pending_change_dropped', text }];
};

export const trial: EffectRule = ({ kind, subscription, purchase, after, trialDays }) => {
  if (kind === 'start' && after.plan.trialDays > 0 && trialDays === 0) {
    return [
      { type: 'no_trial', text: 'You have had a trial already, so there is none this time.' },
    ];
  }
  const ends =
    kind === 'upgrade' &&
    subscription?.status === 'trialing' &&
    purchase?.planKey !== subscription.purchase.planKey;
  return ends ? [{ type: 'trial_ends', text: 'Your trial ends now.' }] : [];
};

/** An upgrade needs its period paid for, and a new subscription's card is tried on every debt. */
export const invoicesCollected: EffectRule = ({ kind, unpaidRenewal, unpaidUsage }) => {
  const renewals = kind === 'upgrade' && unpaidRenewal ? [unpaidRenewal] : [];
  return (kind === 'start' ? unpaidUsage : renewals)
    .filter(({ amountDueCents }) => amountDueCents > 0)
    .map(({ description, amountDueCents }) => ({
      type: 'invoice_collected',
      text: `Your card is also charged ${formatCents(amountDueCents)} for an invoice not yet paid: ${description}.`,
      amountCents: amountDueCents,
    }));
};

export const endingAtOnce: EffectRule = (facts) => {
  const { catalog, before, planKey, kind, subscription, unpaidRenewal } = facts;
  if (!subscription || !(kind === 'assign' || (kind === 'cancel' && isOverdue(subscription))))
    return [];
  const credit = isPaidUp(subscription, unpaidRenewal)
    ? ', and its unused time becomes credit'
    : '';
  const text = `The subscription to ${describeTerms(subscription.purchase)} ends at once${credit}.`;
  const effects: Effect[] = [{ type: 'subscription_ends', text }];
  if (unpaidRenewal) {
    const billsUsage = Object.values(before.plan.allowances).some(
      ({ policy, limit }) => policy === 'bill' && limit,
    );
    // Only a move to a managed plan forgives what was used.
    const instead =
      billsUsage && isOverdue(subscription) && planKey === catalog.defaultPlanKey
        ? ' What was used of its billed allowances is charged at the plan’s price instead, up to that fee, on the next statement.'
        : '';
    const voided = `Its unpaid renewal of ${formatCents(unpaidRenewal.amountDueCents)} is no longer collected.${instead}`;
    effects.push({ type: 'renewal_voided', text: voided });
  }
  return effects;
};

export const management: EffectRule = ({ kind, catalog, managed, subscription, before, after }) => {
  if (kind !== 'assign') return [];
  const effects: Effect[] = [];
  const toDefault = after.plan.key === catalog.defaultPlanKey;
  if (!toDefault && !managed) {
    const text = 'You collect the fee yourself, and the customer can no longer change plan.';
    effects.push({ type: 'becomes_managed', text });
  }
  if (toDefault && managed) {
    const text = `The organization moves from ${before.plan.name} to ${after.plan.name} at once, and can choose a plan itself again.`;
    effects.push({ type: 'managed_plan_ends', text });
  }
  if (
    tellsCustomer(
      { subscribed: subscription !== null, managed, planKey: before.plan.key },
      after.plan.key,
    )
  ) {
    effects.push({ type: 'customer_told', text: 'The billing contact is told by mail.' });
  }
  return effects;
};

/** Whether an admin's assignment takes away something that the customer had arranged. */
export function tellsCustomer(
  had: { subscribed: boolean; managed: boolean; planKey: string },
  planKey: string,
): boolean {
  return had.subscribed || (had.managed && had.planKey !== planKey);
}

function keepsPlans({ subscription, purchase }: MoveFacts): boolean {
  return (
    subscription !== null && purchase !== null && onlyAddsSeats(subscription.purchase, purchase)
  );
}
