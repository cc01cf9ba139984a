import { BOUNDS } from '@/lib/domain/bounds';
import { blockingCapCents } from '@/lib/domain/budget';
import { fieldProblem, type Problem } from '@/lib/domain/errors';
import { formatNumber } from '@/lib/domain/format';
import { findObstacle, limitReached, standingOf } from './admission';
import { isCounted, unitsOf } from './aggregation';
import { admit, admitted, enter, idConflict, recordEvent, storedMeter } from './events';
import { chooseBooking, roomForSettlement } from './settlement';
import { NOTHING } from './stretches';
import {
  refuse,
  type Admitted,
  type Closer,
  type Hold,
  type Settlement,
  type UsageRequest,
  type Verdict,
} from './types';
import type { UsageBook } from './usage-book';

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
  if (book.openHoldIds.size >= BOUNDS.openHolds) {
    return refuse(limitReached(`At most ${formatNumber(BOUNDS.openHolds)} holds may be open.`));
  }
  // Whether the work succeeds is for the settlement to say.
  const usage = admit(book, { ...request, success: undefined }, 'hold');
  if ('status' in usage) return usage;
  const { meter, basis, spendLimitCents } = usage.footing;
  // It may settle in the next period, which events dated ahead may already have filled.
  const ahead = book.footing(meter, latestUsageAt(book.now));
  const later = ahead.suspended ? undefined : findObstacle(book, { ...usage, footing: ahead });
  if (later) return refuse(later, standingOf(book, usage.footing));

  const hold: Hold = {
    id: request.id,
    meterKey: request.meterKey,
    operation: request.operation,
    quantity: request.quantity,
    weight: usage.weight,
    mode: request.mode,
    apiKeyId: request.apiKeyId,
    capCents: blockingCapCents(book.budget),
    byOperator: request.trusted,
    placing: { atMs: book.now.getTime(), basis: basis[request.mode], spendLimitCents },
    status: 'open',
    settledQuantity: null,
    expiresAt: new Date(book.now.getTime() + seconds * 1000),
  };
  book.addHold(meter, hold);
  book.countTowardRate(meter, usage.units);
  return holdVerdict(book, 'accepted', hold);
}

export function settleHold(book: UsageBook, settlement: Settlement, by: Closer): Verdict {
  const hold = findOwnHold(book, settlement.holdId, by);
  if ('code' in hold) return refuse(hold);
  const repeated = hold.status === 'settled';
  if (repeated && hold.settledQuantity !== settlement.quantity) {
    return refuse(idConflict(hold.id, `a hold that was settled for ${hold.settledQuantity}`));
  }
  if (!repeated && !isSettleable(book, hold)) return refuse(closed(hold));

  const meter = storedMeter(book, hold.meterKey);
  const quantity = Math.min(settlement.quantity, hold.quantity);
  if (!repeated) {
    const units = unitsOf(meter, { ...settlement, quantity, weight: hold.weight });
    close(book, hold, { status: 'settled', settledQuantity: settlement.quantity }, units);
    const booking = chooseBooking(book, hold, meter, units);
    enter(
      book,
      { ...settlement, id: hold.id, quantity, apiKeyId: hold.apiKeyId },
      { ...hold, ...booking, units, timestamped: false },
      roomForSettlement(book, hold, booking.footing),
    );
  }
  const hasExcess = settlement.quantity > quantity && isCounted(meter, settlement);
  const excess = hasExcess ? recordExcess(book, hold, settlement.quantity - quantity) : undefined;
  const stored = book.findEvent(hold.id);
  const amounts = stored?.voided ? { ...NOTHING, units: stored.units } : stored;
  return {
    ...holdVerdict(book, repeated ? 'duplicate' : 'accepted', hold, amounts),
    excess,
    voided: stored?.voided || undefined,
  };
}

export function releaseHold(book: UsageBook, holdId: string, by: Closer): Verdict {
  const hold = findOwnHold(book, holdId, by);
  if ('code' in hold) return refuse(hold);
  if (hold.status === 'settled') return refuse(closed(hold));
  if (!book.openHoldIds.has(hold.id)) return holdVerdict(book, 'duplicate', hold);
  close(book, hold, { status: 'released', settledQuantity: null }, 0);
  return holdVerdict(book, 'accepted', hold);
}

/** What was held and not used returns to the rate limit's window. */
function close(
  book: UsageBook,
  hold: Hold,
  outcome: Pick<Hold, 'status' | 'settledQuantity'>,
  usedUnits: number,
): void {
  book.closeHold(hold, outcome);
  if (!hold.placing) return;
  const unused = hold.quantity * hold.weight - usedUnits;
  book.countTowardRate(storedMeter(book, hold.meterKey), -unused, new Date(hold.placing.atMs));
}

function repeatHold(book: UsageBook, hold: Hold, request: UsageRequest): Verdict {
  const same =
    hold.meterKey === request.meterKey &&
    hold.operation === request.operation &&
    hold.quantity === request.quantity &&
    hold.mode === request.mode;
  if (!same) return refuse(idConflict(hold.id, 'a hold with other content'));
  // Or the operator would take as its own a hold that the customer can release.
  if (request.trusted && !hold.byOperator && hold.placing) {
    return refuse(idConflict(hold.id, 'a hold that the customer placed'));
  }
  // "Duplicate" tells the caller that the units are theirs, which is untrue once they are freed.
  if (hold.status !== 'settled' && !book.openHoldIds.has(hold.id)) return refuse(closed(hold));
  return holdVerdict(book, 'duplicate', hold);
}

/** An instance whose clock runs ahead may have seen the hold as expired, and given its id away. */
function isSettleable(book: UsageBook, hold: Hold): boolean {
  return book.openHoldIds.has(hold.id) && !book.findEvent(hold.id);
}

function findOwnHold(book: UsageBook, id: string, { testKey, operator }: Closer): Hold | Problem {
  const hold = book.findHold(id);
  if (!hold) return { code: 'NOT_FOUND', message: 'No such hold.' };
  if (hold.byOperator && !operator) {
    return {
      code: 'FORBIDDEN',
      message: 'Only the service key may settle or release a hold that it placed.',
    };
  }
  if (!testKey || hold.mode === 'test') return hold;
  return { code: 'FORBIDDEN', message: 'A test key cannot settle or release a live hold.' };
}

function recordExcess(book: UsageBook, hold: Hold, quantity: number): Verdict {
  const { meterKey, operation, mode, apiKeyId } = hold;
  const id = excessEventId(hold.id);
  return recordEvent(book, { id, meterKey, operation, quantity, mode, apiKeyId, trusted: false });
}

function holdVerdict(
  book: UsageBook,
  status: Admitted['status'],
  hold: Hold,
  amounts: Pick<Admitted, 'units' | 'chargeNanos' | 'waivedNanos'> = {
    ...NOTHING,
    units: hold.quantity * hold.weight,
  },
): Admitted {
  const footing = book.footing(storedMeter(book, hold.meterKey));
  return {
    ...admitted(book, status, footing, { ...amounts, mode: hold.mode }),
    expiresAt: hold.expiresAt,
  };
}

function closed(hold: Hold): Problem {
  const state = hold.status === 'open' ? 'expired' : hold.status;
  return { code: 'HOLD_CLOSED', message: `The hold is ${state}.`, details: { status: state } };
}
