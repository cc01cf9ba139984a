import { blockingCapCents } from '@/lib/domain/budget';
import type { Meter } from '@/lib/domain/catalog/types';
import { fieldProblem, type Problem } from '@/lib/domain/errors';
import { formatNumber } from '@/lib/domain/format';
import { LIMITS } from '@/lib/domain/limits';
import { centsToNanos } from '@/lib/domain/money';
import type { Account } from './account';
import { findObstacle, limitReached, standingOf } from './admission';
import {
  admit,
  admitted,
  alertOnCapRefusal,
  book,
  idConflict,
  recordEvent,
  storedMeter,
} from './events';
import {
  refuse,
  type Admitted,
  type Hold,
  type Settlement,
  type UsageRequest,
  type Verdict,
} from './types';

/** The id of the event that a settlement's excess becomes. The held part takes the hold's own. */
export function excessEventId(holdId: string): string {
  return `${holdId}:excess`;
}

/** The latest instant that stored usage can carry. */
export function latestUsageAt(now: Date): Date {
  return new Date(now.getTime() + LIMITS.futureTimestampMs);
}

export function placeHold(account: Account, request: UsageRequest, seconds: number): Verdict {
  const earlier = account.findHold(request.id);
  if (earlier) return repeatHold(account, earlier, request);
  if (account.findEvent(request.id)) return refuse(idConflict(request.id, 'an event'));
  if (request.quantity < 0) return refuse(fieldProblem('quantity', 'must not be negative'));
  if (account.openHoldCount >= LIMITS.openHolds) {
    return refuse(limitReached(`At most ${formatNumber(LIMITS.openHolds)} holds may be open.`));
  }

  const usage = admit(account, request);
  if ('status' in usage) return alertOnCapRefusal(account, usage);
  // It may settle in the next period, which events dated ahead may already have filled.
  const later = findObstacle(account, { ...usage, at: latestUsageAt(account.now) });
  if (later) return refuse(later, standingOf(account, usage.meter, account.now));

  const hold: Hold = {
    id: request.id,
    meterKey: request.meterKey,
    operation: request.operation,
    quantity: request.quantity,
    weight: usage.weight,
    mode: request.mode,
    apiKeyId: request.apiKeyId,
    capCents: blockingCapCents(account.budget),
    status: 'open',
    settledQuantity: null,
    expiresAt: new Date(account.now.getTime() + seconds * 1000),
  };
  account.addHold(usage.meter, hold);
  account.countTowardRate(usage.meter, usage.units);
  return holdVerdict(account, 'accepted', hold, hold.quantity);
}

export function settleHold(account: Account, settlement: Settlement, testKey: boolean): Verdict {
  const hold = findOwnHold(account, settlement.holdId, testKey);
  if ('code' in hold) return refuse(hold);
  const repeated = hold.status === 'settled';
  if (repeated && hold.settledQuantity !== settlement.quantity) {
    return refuse(idConflict(hold.id, `a hold that was settled for ${hold.settledQuantity}`));
  }
  if (!repeated && !isSettleable(account, hold)) return refuse(closed(hold));

  const quantity = Math.min(settlement.quantity, hold.quantity);
  if (!repeated) {
    const meter = storedMeter(account, hold.meterKey);
    const units = quantity * hold.weight;
    account.closeHold(hold, { status: 'settled', settledQuantity: settlement.quantity });
    book(
      account,
      { ...settlement, id: hold.id, quantity, apiKeyId: hold.apiKeyId },
      { ...hold, meter, units, at: account.now, timestamped: false },
      unitsThatFitTheCap(account, hold, meter),
    );
  }
  const excess =
    settlement.quantity > quantity
      ? recordExcess(account, hold, settlement.quantity - quantity)
      : undefined;
  return { ...holdVerdict(account, repeated ? 'duplicate' : 'accepted', hold, quantity), excess };
}

export function releaseHold(account: Account, holdId: string, testKey: boolean): Verdict {
  const hold = findOwnHold(account, holdId, testKey);
  if ('code' in hold) return refuse(hold);
  if (hold.status === 'settled') return refuse(closed(hold));
  if (!account.isOpen(hold)) return holdVerdict(account, 'duplicate', hold, hold.quantity);
  account.closeHold(hold, { status: 'released', settledQuantity: null });
  return holdVerdict(account, 'accepted', hold, hold.quantity);
}

function repeatHold(account: Account, hold: Hold, request: UsageRequest): Verdict {
  const same =
    hold.meterKey === request.meterKey &&
    hold.operation === request.operation &&
    hold.quantity === request.quantity;
  if (!same) return refuse(idConflict(hold.id, 'a hold with other content'));
  // "Duplicate" tells the caller that the units are theirs, which is untrue once they are freed.
  if (hold.status !== 'settled' && !account.isOpen(hold)) return refuse(closed(hold));
  return holdVerdict(account, 'duplicate', hold, hold.quantity);
}

/** An instance whose clock runs ahead may have seen the hold as expired, and given its id away. */
function isSettleable(account: Account, hold: Hold): boolean {
  return account.isOpen(hold) && !account.findEvent(hold.id);
}

function findOwnHold(account: Account, id: string, testKey: boolean): Hold | Problem {
  const hold = account.findHold(id);
  if (!hold) return { code: 'NOT_FOUND', message: 'No such hold.' };
  if (!testKey || hold.mode === 'test') return hold;
  return { code: 'FORBIDDEN', message: 'A test key cannot settle or release a live hold.' };
}

function recordExcess(account: Account, hold: Hold, quantity: number): Verdict {
  const { meterKey, operation, mode, apiKeyId } = hold;
  const id = excessEventId(hold.id);
  return recordEvent(account, {
    id,
    meterKey,
    operation,
    quantity,
    mode,
    apiKeyId,
    trusted: false,
  });
}

/**
 * A settlement cannot be refused, so when the terms grew dearer while the hold was open, what no
 * longer fits goes uncharged. Lowering the cap afterwards does not make held work free.
 */
function unitsThatFitTheCap(account: Account, hold: Hold, meter: Meter): number {
  const { rateNanos } = account.allowance(meter);
  const capNow = blockingCapCents(account.budget);
  if (rateNanos === 0n) return Infinity;
  const capCents =
    hold.capCents === null || capNow === null
      ? LIMITS.monthlySpendCents
      : Math.max(hold.capCents, capNow);
  const room = centsToNanos(capCents) - account.spendNanos(account.month);
  return Math.max(0, Number(room / rateNanos));
}

function holdVerdict(
  account: Account,
  status: Admitted['status'],
  hold: Hold,
  quantity: number,
): Admitted {
  const meter = storedMeter(account, hold.meterKey);
  const usage = { meter, units: quantity * hold.weight, at: account.now };
  return { ...admitted(account, status, usage), expiresAt: hold.expiresAt };
}

function closed(hold: Hold): Problem {
  const state = hold.status === 'open' ? 'expired' : hold.status;
  return { code: 'HOLD_CLOSED', message: `The hold is ${state}.`, details: { status: state } };
}
