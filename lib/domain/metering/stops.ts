import type { Alert } from '@/lib/domain/alerts';
import { blockingCapCents } from '@/lib/domain/budget';
import { activeMeters, primaryMeter } from '@/lib/domain/catalog/lookup';
import { centsToNanos } from '@/lib/domain/money';
import type { PeriodId } from '@/lib/domain/periods/period';
import { isFree, unitsFor } from '@/lib/domain/pricing/price';
import { operatorLimitsOf } from '@/lib/domain/terms';
import type { Footing } from './footing';
import type { UsageBook } from './usage-book';

// Whether usage is stopped, and by what. Pages, forecasts, alerts and mail all ask here.

/** An event is all or nothing, so refusals begin a little short of a limit. */
export const NEARLY = 0.98;

/** What a period's spend cannot pass: the customer's cap, or one of the operator's limits. */
export interface Ceiling {
  kind: 'cap' | 'spend_limit' | 'trial_limit';
  cents: number;
}

/** A suspension refuses all usage, and the others whatever costs money. */
export type Stop = PaymentStop | Ceiling['kind'];
export type PaymentStop = 'suspended' | 'payment_required';

/** The lowest one. At a tie it is the operator's, as in a refusal. */
export function ceilingOf(book: UsageBook, footing = anyFooting(book)): Ceiling | null {
  const cap = blockingCapCents(book.budget);
  const cents = footing.spendLimitCents;
  if (cap !== null && cap < (cents ?? Infinity)) return { kind: 'cap', cents: cap };
  if (cents === null) return null;
  const lasts = cents === operatorLimitsOf(footing.stint.terms).spendLimitCents;
  return { kind: lasts ? 'spend_limit' : 'trial_limit', cents };
}

export function stopOf(book: UsageBook): Stop | null {
  const ceiling = ceilingOf(book);
  return paymentStopOf(book) ?? (ceiling && isReached(book, ceiling) ? ceiling.kind : null);
}

export function paymentStopOf({ suspended, terms }: UsageBook): PaymentStop | null {
  if (suspended) return 'suspended';
  return terms.tenure.paymentRequired ? 'payment_required' : null;
}

/** Spend stands at the ceiling, or so near it that a refusal there was the stop. */
export function isReached(book: UsageBook, ceiling: Ceiling): boolean {
  if (book.spendNanos() >= centsToNanos(ceiling.cents)) return true;
  return (
    book.hasRaised(alertAtCeiling(ceiling, book.period.id)) && leavesNextToNothing(book, ceiling)
  );
}

export function alertAtCeiling({ kind, cents }: Ceiling, bucket: PeriodId): Omit<Alert, 'used'> {
  const own = kind === 'cap' ? 'budget' : 'spend_limit';
  return { kind: own, meterKey: '', bucket, threshold: 100, limit: cents };
}

export function leavesNextToNothing(
  book: UsageBook,
  { cents }: Ceiling,
  periodId = book.period.id,
): boolean {
  const [spend, ceiling] = [book.spendNanos(periodId), centsToNanos(cents)];
  if (Number(spend) >= Number(ceiling) * NEARLY) return true;
  const billed = activeMeters(book.catalog)
    .map((meter) => book.allowance(meter))
    .filter(({ policy, price }) => policy === 'bill' && !isFree(price));
  return billed.length > 0 && billed.every(({ price }) => unitsFor(price, ceiling - spend) === 0);
}

/** The operator's limits are the same in every meter's footing. */
function anyFooting(book: UsageBook): Footing {
  return book.footing(primaryMeter(book.catalog));
}
