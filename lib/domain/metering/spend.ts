import { blockingCapCents } from '@/lib/domain/budget';
import type { Problem } from '@/lib/domain/errors';
import { formatCents } from '@/lib/domain/format';
import { centsToDollars, centsToNanos, nanosToCents, nanosToDollars } from '@/lib/domain/money';
import { periodNoun } from '@/lib/domain/periods/period';
import { costOfMore } from '@/lib/domain/pricing/price';
import { operatorLimitsOf } from '@/lib/domain/terms';
import type { Footing } from './footing';
import type { Measured } from './measure';
import { allowanceLeft, NOTHING, worthOf } from './stretches';
import type { UsageBook } from './usage-book';

type Usage = Pick<Measured, 'footing' | 'units' | 'mode'>;

export function ownCharge(book: UsageBook, { footing, units, mode }: Usage): bigint {
  return mode === 'live' ? worthOf(book.stretches(footing), footing.basis.live, units).nanos : 0n;
}

/** Usage that is free itself still costs money when it pushes held units past the allowance. */
export function addedCharge(book: UsageBook, usage: Usage): bigint {
  return ownCharge(book, usage) + pushedCharge(book, usage);
}

/** The customer's cap, the operator's ceiling and a failed interim invoice. Free usage passes them all. */
export function pastSpendLimits(book: UsageBook, usage: Measured): Problem | undefined {
  const { footing } = usage;
  const { period, spendLimitCents } = footing;
  const capCents = blockingCapCents(book.budget);
  const { paymentRequired } = footing.stint.terms.tenure;
  if (capCents === null && spendLimitCents === null && !paymentRequired) return undefined;

  const added = addedCharge(book, usage);
  if (added <= 0n) return undefined;
  if (paymentRequired) {
    return {
      code: 'PAYMENT_REQUIRED',
      message:
        'An invoice for usage so far has failed. Pay it to go on with usage that costs money.',
    };
  }

  const spend = book.spendNanos(period.id);
  const reserved = reservedCharge(book, footing);
  const passes = (cents: number | null): cents is number =>
    cents !== null && spend + reserved + added > centsToNanos(cents);
  if (!passes(capCents) && !passes(spendLimitCents)) return undefined;
  const figures = {
    current_spend_usd: nanosToDollars(spend),
    held_usd: nanosToDollars(reserved),
    charge_usd: nanosToDollars(added),
  };
  const subject = `This would take the ${periodNoun(period)}'s spend past`;
  // The lower of the two is what stops it.
  if (passes(capCents) && capCents < (spendLimitCents ?? Infinity)) {
    return {
      code: 'BUDGET_HARD_CAP_HIT',
      message: `${subject} the cap of ${formatCents(capCents)}.`,
      details: { monthly_cap_usd: centsToDollars(capCents), ...figures },
    };
  }
  return {
    code: 'SPEND_LIMIT_REACHED',
    message: `${subject} the limit of ${formatCents(spendLimitCents ?? 0)} that is set for this organization.`,
    details: { spend_limit_cents: spendLimitCents, ...figures },
  };
}

/** The most that usage which cannot be refused may be charged. What open holds need is kept for them. */
export function roomUnderCeilings(book: UsageBook, usage: Measured): bigint | undefined {
  const { footing } = usage;
  const room = roomUnder(book, footing, [blockingCapCents(book.budget), footing.spendLimitCents]);
  if (room === undefined) return undefined;
  return room - reservedCharge(book, footing) - pushedCharge(book, usage);
}

/** What the period's spend lacks of the lowest ceiling. Undefined when there is none. */
export function roomUnder(
  book: UsageBook,
  { period }: Footing,
  ceilingsCents: (number | null)[],
): bigint | undefined {
  const lowest = Math.min(...ceilingsCents.map((cents) => cents ?? Infinity));
  return lowest === Infinity ? undefined : centsToNanos(lowest) - book.spendNanos(period.id);
}

/** Calls for an interim invoice once the running period's unbilled spend reaches the threshold. */
export function callForInterimInvoice(book: UsageBook): void {
  const thresholdCents = operatorLimitsOf(book.terms).invoiceThresholdCents;
  if (thresholdCents === null) return;
  const { period } = book;
  let spendCents = 0;
  // Rounded as the statement's lines will be, so that it never deducts more than they come to.
  for (const { chargeNanos } of book.counters.all(period.id))
    spendCents += nanosToCents(chargeNanos);
  if (spendCents - period.interimCents < thresholdCents) return;
  period.interimCents = spendCents;
  book.changes.periods.add(period);
  book.changes.interimDue = true;
}

/** How much more the meter's open holds would cost after the usage. They go by today's terms even if it is late. */
function pushedCharge(book: UsageBook, { footing, units, mode }: Usage): bigint {
  if (book.heldIn(footing).live === 0) return 0n;
  const settling = footing.fromMs > book.now.getTime() ? footing : book.footing(footing.meter);
  const stretches = book.stretches(footing);
  const basis = footing.basis[mode === 'live' ? 'live' : 'test'];
  const { billedUnits } = worthOf(stretches, basis, units);
  const after = [...stretches, { ...NOTHING, basis, units, billedUnits }];
  return (
    heldCharge(book, settling, allowanceLeft(after, settling.basis.live)) -
    heldCharge(book, settling)
  );
}

/** What a meter's open holds would be charged if they settled in full, with `left` of the allowance. */
function heldCharge(book: UsageBook, footing: Footing, left = book.left(footing)): bigint {
  const { live, test } = book.heldIn(footing);
  if (live === 0 || footing.allowance.policy !== 'bill') return 0n;
  const billedUnits = live - Math.max(0, left - test);
  if (billedUnits <= 0) return 0n;
  const billedBefore = book.counters.find(footing.bucket, footing.meter.key)?.billedUnits ?? 0;
  return costOfMore(footing.allowance.price, billedBefore, billedUnits);
}

export function reservedCharge(book: UsageBook, { period, fromMs }: Footing): bigint {
  if (book.openHoldIds.size === 0 || period.id < book.period.id) return 0n;
  // A daily meter's holds may settle in this period although the event's day is over.
  const settlesAt = fromMs > book.now.getTime() ? new Date(fromMs) : book.now;
  let reserved = 0n;
  for (const meter of book.catalog.meters)
    reserved += heldCharge(book, book.footing(meter, settlesAt));
  return reserved;
}
