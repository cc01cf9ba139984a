import { DAY_MS, HOUR_MS, MINUTE_MS } from '@/lib/domain/time';
import { nextAttemptOf } from './collection';
import type { RemoteSubscription, Snapshot } from './snapshot';

/** How long a checkout stays open: Stripe's default, which we keep. */
export const CHECKOUT_LIFE_MS = DAY_MS;

/** How soon after sending a customer to one of Stripe's pages we look at what they did there. */
export const LOOK_AGAIN_MS = 15 * MINUTE_MS;

const TRIAL_NOTICE_MS = 3 * DAY_MS;

/** When to say that the trial is about to be charged for. Null if it will not be. */
export function trialNoticeDueAt({ status, trialEnd, cancelAt }: RemoteSubscription): Date | null {
  if (status !== 'trialing' || !trialEnd || cancelAt) return null;
  return new Date(trialEnd.getTime() - TRIAL_NOTICE_MS);
}

/**
 * When to sync again in case webhooks are lost: soon where a change is expected, and otherwise
 * seldom, since Stripe rations reads.
 */
export function nextSyncAt(
  { customer, live, invoices, card }: Snapshot,
  checkoutExpiresAt: Date | null,
  now: Date,
): Date | null {
  const unsettled = invoices.filter(({ status }) => status === 'open' || status === 'draft');
  if (!customer && unsettled.length === 0) return null;
  const nowMs = now.getTime();
  const pausesMs = [live || unsettled.length > 0 ? DAY_MS : 7 * DAY_MS];

  // A renewal is a draft for about an hour. One that fell due while unpaid can stay one for good.
  const renewing = unsettled.some(
    ({ status, createdAt }) => status === 'draft' && nowMs - createdAt.getTime() < DAY_MS,
  );
  if (live && (renewing || live.periodEnd <= now || live.pendingChange)) pausesMs.push(HOUR_MS);
  if (!live && checkoutExpiresAt && checkoutExpiresAt > now) {
    // Waiting as long as it has been open doubles each pause.
    const openForMs = CHECKOUT_LIFE_MS - (checkoutExpiresAt.getTime() - nowMs);
    pausesMs.push(Math.max(LOOK_AGAIN_MS, openForMs));
  }
  const moments = [
    live?.periodEnd,
    live?.cancelAt,
    live && trialNoticeDueAt(live),
    ...unsettled.map((invoice) => nextAttemptOf(invoice, card !== null, now)),
  ];
  for (const moment of moments) if (moment && moment > now) pausesMs.push(moment.getTime() - nowMs);
  return new Date(nowMs + Math.min(...pausesMs));
}
