// Changing plan or cancelling first has to clear what was planned for the period's end. That is
// noted beforehand, so that the next sync can put it back if the change then does not happen.
import type { Payer } from '@/lib/infra/database/types';
import {
  cancelAtPeriodEnd,
  cancelOn,
  releaseSchedule,
  scheduleChange,
} from '@/lib/infra/stripe/change-subscription';
import type { RemoteSubscription } from '@/lib/infra/stripe/read-subscriptions';
import type { Snapshot } from './fetch-snapshot';
import { runSteps } from './steps';
import { expectChange, updateBillingAccount, type Turn } from './turn';

type SetAside = Pick<RemoteSubscription, 'id' | 'priceId' | 'seats' | 'scheduledChange'> & {
  cancelAtMs: number | null;
};

/** It shares the account's `quote`, the other thing that is kept about a change under way. */
type Notes = { setAside?: SetAside } | null;

/** In place of `expectChange`. No sync may run between this and the change. */
export async function setAside(turn: Turn, live: RemoteSubscription): Promise<void> {
  const { quote } = await expectChange(turn);
  const { id, priceId, seats, scheduledChange, cancelAt } = live;
  if (!cancelAt && !scheduledChange) return;
  const note = { id, priceId, seats, scheduledChange, cancelAtMs: cancelAt && cancelAt.getTime() };
  await updateBillingAccount(turn, { quote: { ...(quote as Notes), setAside: note } });
}

/** True when it changed anything at Stripe. */
export async function putBack(
  turn: Turn,
  payer: Payer,
  { subscriptions }: Snapshot,
): Promise<boolean> {
  const { setAside: note, ...quote } = (payer.quote as Notes) ?? {};
  if (!note) return false;
  const now = subscriptions.find(({ id, status }) => id === note.id && status !== 'canceled');
  const isLost =
    now?.priceId === note.priceId &&
    now.seats === note.seats &&
    !now.cancelAt &&
    !now.scheduledChange;
  const changed = await runSteps(turn, isLost ? [() => restore(turn, now, note)] : []);
  await updateBillingAccount(turn, { quote });
  return changed;
}

async function restore(
  { stripe }: Turn,
  live: RemoteSubscription,
  { cancelAtMs, scheduledChange }: SetAside,
): Promise<void> {
  if (cancelAtMs === null) {
    if (scheduledChange) await scheduleChange(stripe, live, scheduledChange);
    return;
  }
  await releaseSchedule(stripe, live);
  // A date in a later period was set in Stripe's Dashboard.
  if (cancelAtMs > live.periodEnd.getTime()) await cancelOn(stripe, live.id, new Date(cancelAtMs));
  else await cancelAtPeriodEnd(stripe, live.id);
}
