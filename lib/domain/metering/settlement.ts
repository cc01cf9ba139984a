import { BOUNDS } from '@/lib/domain/bounds';
import { blockingCapCents } from '@/lib/domain/budget';
import type { Meter } from '@/lib/domain/catalog/types';
import { isClosed } from '@/lib/domain/periods/timeline';
import { roomBeforeRefusal } from './admission';
import { LEVEL, quotaBucketOf } from './buckets';
import type { Footing } from './footing';
import { roomUnder } from './spend';
import { worthOf } from './stretches';
import type { Hold, Placing } from './types';
import type { UsageBook } from './usage-book';

interface Booking {
  footing: Footing;
  at: Date;
}

/**
 * On the terms at the hold's placing or on today's, whichever is cheaper. Today's do not count
 * where they would refuse the units, since no allowance of theirs covers them.
 */
export function chooseBooking(book: UsageBook, hold: Hold, meter: Meter, units: number): Booking {
  const today = { footing: book.footing(meter), at: book.now };
  if (!hold.placing || today.footing.bucket === LEVEL) return today;
  const placed = asPlaced(book, hold.placing, today);
  const cost = ({ footing }: Booking): bigint =>
    worthOf(book.stretches(footing), footing.basis[hold.mode], units).nanos;
  const fitsToday = units <= (roomBeforeRefusal(book, today.footing, hold.mode)?.room ?? Infinity);
  return (fitsToday || units === 0) && cost(today) <= cost(placed) ? today : placed;
}

/** In the period and on the day of the placing, whose allowance granted it, unless that is closed. */
function asPlaced(book: UsageBook, { atMs, basis }: Placing, today: Booking): Booking {
  const { meter } = today.footing;
  const own = book.timeline.find(basis.periodId);
  if (!own || isClosed(own, book.now)) {
    const moved = { ...basis, periodId: book.period.id, floor: null };
    return { ...today, footing: { ...today.footing, basis: { live: moved, test: moved } } };
  }
  const bucket = quotaBucketOf(meter, own.id, new Date(atMs));
  const at = own === book.period && bucket === today.footing.bucket ? book.now : new Date(atMs);
  const allowance = { ...today.footing.allowance, limit: basis.limit };
  return {
    at,
    footing: {
      ...today.footing,
      period: own,
      bucket,
      allowance,
      basis: { live: basis, test: basis },
    },
  };
}

/**
 * A settlement cannot be refused, so what no longer fits is waived. A ceiling that was lowered
 * while the hold was open does not make held work free.
 */
export function roomForSettlement(
  book: UsageBook,
  hold: Hold,
  footing: Footing,
): bigint | undefined {
  const higher = (then: number | null, now: number | null): number | null =>
    then === null || now === null ? null : Math.max(then, now);
  return roomUnder(book, footing, [
    higher(hold.capCents, blockingCapCents(book.budget)),
    higher(hold.placing?.spendLimitCents ?? null, footing.spendLimitCents),
    BOUNDS.monthlySpendCents,
  ]);
}
