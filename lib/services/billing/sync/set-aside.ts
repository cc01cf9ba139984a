// Changing plan or cancelling first has to clear what was planned for the period's end. That is
// noted beforehand, so that the next sync can put it back if the change then does not happen.
import type { RemoteSubscription } from '@/lib/domain/billing/snapshot';
import type { SetAside } from '@/lib/domain/billing/sync-plan';
import type { Payer } from '@/lib/infra/database/types';
import { expectChange, updateBillingAccount, type Turn } from './turn';

/** It shares the payer's `quote`, the other thing that is kept about a change under way. */
type Notes = { setAside?: SetAside } | null;

/** In place of `expectChange`. No sync may run between this and the change. */
export async function setAside(turn: Turn, live: RemoteSubscription): Promise<void> {
  const { quote } = await expectChange(turn);
  const { id, priceId, seats, scheduledChange, cancelAt } = live;
  if (!cancelAt && !scheduledChange) return;
  const note = { id, priceId, seats, scheduledChange, cancelAtMs: cancelAt && cancelAt.getTime() };
  await updateBillingAccount(turn, { quote: { ...(quote as Notes), setAside: note } });
}

export function setAsideOf({ quote }: Payer): SetAside | null {
  return (quote as Notes)?.setAside ?? null;
}

export async function forgetSetAside(turn: Turn, payer: Payer): Promise<void> {
  const { setAside: note, ...quote } = (payer.quote as Notes) ?? {};
  if (note) await updateBillingAccount(turn, { quote });
}
