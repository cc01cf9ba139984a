import { blockingCapCents } from '@/lib/domain/budget';
import type { Meter } from '@/lib/domain/catalog/types';
import { fieldProblem, type Problem } from '@/lib/domain/errors';
import { formatNumber } from '@/lib/domain/format';
import { BOUNDS } from '@/lib/domain/bounds';
import { centsToNanos } from '@/lib/domain/money';
import { unitsFor } from '@/lib/domain/pricing/price';
import type { UsageBook } from './usage-book';
import { findObstacle, limitReached, standingOf } from './admission';
import {
  admit,
  admitted,
  alertOnCapRefusal,
  enter,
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
  return new Date(now.getTime() + BOUNDS.futureTimestampMs);
}

export function placeHold(book: UsageBook, request: UsageRequest, seconds: number): Verdict {
  const earlier = book.findHold(request.id);
  if (earlier) return repeatHold(book, earlier, request);
  if (book.findEvent(request.id)) return refuse(idConflict(request.id, 'an event'));
  if (request.quantity < 0) return refuse(fieldProblem('quantity', 'must not be negative'));
  if (book.openHoldCount >= BOUNDS.openHolds) {
    return refuse(limitReached(`At most ${formatNumber(BOUNDS.openHolds)} holds may be open.`));
  }

  const usage = admit(book, request);
  if ('status' in usage) return alertOnCapRefusal(book, usage);
  // It may settle in the next period, which events dated ahead may already have filled.
  const later = findObstacle(book, { ...usage, at: latestUsageAt(book.now) });
  if (later) return refuse(later, standingOf(book, usage.meter, book.now));

  const hold: Hold = {
    id: request.id,
    meterKey: request.meterKey,
    operation: request.operation,
    quantity: request.quantity,
    weight: usage.weight,
    mode: request.mode,
    apiKeyId: request.apiKeyId,
    capCents: blockingCapCents(book.budget),
    status: 'open',
    settledQuantity: null,
    expiresAt: new Date(book.now.getTime() + seconds * 1000),
  };
  book.addHold(usage.meter, hold);
  book.countTowardRate(usage.meter, usage.units);
  return holdVerdict(book, 'accepted', hold, hold.quantity);
}

export function settleHold(book: UsageBook, settlement: Settlement, testKey: boolean): Verdict {
  const hold = findOwnHold(book, settlement.holdId, testKey);
  if ('code' in hold) return refuse(hold);
  const repeated = hold.status === 'settled';
  if (repeated && hold.settledQuantity !== settlement.quantity) {
    return refuse(idConflict(hold.id, `a hold that was settled for ${hold.settledQuantity}`));
  }
  if (!repeated && !isSettleable(book, hold)) return refuse(closed(hold));

  const quantity = Math.min(settlement.quantity, hold.quantity);
  if (!repeated) {
    const meter = storedMeter(book, hold.meterKey);
    const units = quantity * hold.weight;
    book.closeHold(hold, { status: 'settled', settledQuantity: settlement.quantity });
    enter(
      book,
      { ...settlement, id: hold.id, quantity, apiKeyId: hold.apiKeyId },
      { ...hold, meter, units, at: book.now, timestamped: false },
      unitsThatFitTheCap(book, hold, meter),
    );
  }
  const excess =
    settlement.quantity > quantity
      ? recordExcess(book, hold, settlement.quantity - quantity)
      : undefined;
  return { ...holdVerdict(book, repeated ? 'duplicate' : 'accepted', hold, quantity), excess };
}

export function releaseHold(book: UsageBook, holdId: string, testKey: boolean): Verdict {
  const hold = findOwnHold(book, holdId, testKey);
  if ('code' in hold) return refuse(hold);
  if (hold.status === 'settled') return refuse(closed(hold));
  if (!book.isOpen(hold)) return holdVerdict(book, 'duplicate', hold, hold.quantity);
  book.closeHold(hold, { status: 'released', settledQuantity: null });
  return holdVerdict(book, 'accepted', hold, hold.quantity);
}

function repeatHold(book: UsageBook, hold: Hold, request: UsageRequest): Verdict {
  const same =
    hold.meterKey === request.meterKey &&
    hold.operation === request.operation &&
    hold.quantity === request.quantity;
  if (!same) return refuse(idConflict(hold.id, 'a hold with other content'));
  // "Duplicate" tells the caller that the units are theirs, which is untrue once they are freed.
  if (hold.status !== 'settled' && !book.isOpen(hold)) return refuse(closed(hold));
  return holdVerdict(book, 'duplicate', hold, hold.quantity);
}

/** An instance whose clock runs ahead may have seen the hold as expired, and given its id away. */
function isSettleable(book: UsageBook, hold: Hold): boolean {
  return book.isOpen(hold) && !book.findEvent(hold.id);
}

function findOwnHold(book: UsageBook, id: string, testKey: boolean): Hold | Problem {
  const hold = book.findHold(id);
  if (!hold) return { code: 'NOT_FOUND', message: 'No such hold.' };
  if (!testKey || hold.mode === 'test') return hold;
  return { code: 'FORBIDDEN', message: 'A test key cannot settle or release a live hold.' };
}

function recordExcess(book: UsageBook, hold: Hold, quantity: number): Verdict {
  const { meterKey, operation, mode, apiKeyId } = hold;
  const id = excessEventId(hold.id);
  return recordEvent(book, {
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
function unitsThatFitTheCap(book: UsageBook, hold: Hold, meter: Meter): number {
  const { price } = book.allowance(meter);
  const capNow = blockingCapCents(book.budget);

  const capCents =
    hold.capCents === null || capNow === null
      ? BOUNDS.monthlySpendCents
      : Math.max(hold.capCents, capNow);
  const room = centsToNanos(capCents) - book.spendNanos(book.month);
  return unitsFor(price, room);
}

function holdVerdict(
  book: UsageBook,
  status: Admitted['status'],
  hold: Hold,
  quantity: number,
): Admitted {
  const meter = storedMeter(book, hold.meterKey);
  const usage = { meter, units: quantity * hold.weight, at: book.now };
  return { ...admitted(book, status, usage), expiresAt: hold.expiresAt };
}

function closed(hold: Hold): Problem {
  const state = hold.status === 'open' ? 'expired' : hold.status;
  return { code: 'HOLD_CLOSED', message: `The hold is ${state}.`, details: { status: state } };
}
