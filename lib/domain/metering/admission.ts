import { BOUNDS } from '@/lib/domain/bounds';
import { planInForce } from '@/lib/domain/catalog/lookup';
import { fieldProblem, type Problem } from '@/lib/domain/errors';
import { formatNumber } from '@/lib/domain/format';
import { centsToNanos } from '@/lib/domain/money';
import { allowanceFor, planTerms } from '@/lib/domain/terms';
import type { Footing } from './footing';
import type { Measured } from './measure';
import { isRateLimited, rateProblem } from './rate-limit';
import { ownCharge, pastSpendLimits } from './spend';
import type { EventMode, Standing } from './types';
import type { UsageBook } from './usage-book';

const MAX_SPEND_NANOS = centsToNanos(BOUNDS.monthlySpendCents);

/** Why the usage may not happen, or undefined when it may. Changes nothing. */
export function findObstacle(book: UsageBook, usage: Measured): Problem | undefined {
  if (usage.units < 0) return belowZero(book, usage);
  if (usage.mode === 'history' || !usage.enforce) return pastServiceLimit(book, usage);
  // The rate limit is last: its "retry later" would mislead where waiting cannot help.
  return (
    suspension(usage.footing) ??
    pastQuota(book, usage) ??
    pastSpendLimits(book, usage) ??
    pastServiceLimit(book, usage) ??
    pastRateLimit(book, usage)
  );
}

export function standingOf(book: UsageBook, footing: Footing): Standing {
  const { limit } = footing.allowance;
  const { live, test } = book.heldIn(footing);
  const remaining = limit === null ? null : Math.max(0, book.left(footing) - live - test);
  return { used: book.usedIn(footing), limit, remaining };
}

/** How many more units are taken before any is refused, holds aside; null for any number. */
export function roomBeforeRefusal(
  book: UsageBook,
  footing: Footing,
  mode: EventMode,
): { limit: number; room: number } | null {
  const { policy, limit } = footing.allowance;
  if (limit === null || policy === 'warn' || (policy === 'bill' && mode !== 'test')) return null;
  const room = book.left(footing);
  if (policy === 'hard_limit') return { limit, room };
  // Test usage is never charged, so it cannot buy its way past the allowance.
  const free = allowanceFor(
    planTerms(planInForce(footing.stint.catalog, null)),
    footing.meter,
  ).limit;
  if (free === null) return null;
  return { limit: Math.max(limit, free), room: Math.max(room, free - book.usedIn(footing)) };
}

function belowZero(book: UsageBook, { footing, units }: Measured): Problem | undefined {
  const level = book.usedIn(footing);
  if (level + units >= 0) return undefined;
  return fieldProblem('quantity', `${footing.meter.key} stands at ${level} and cannot go below 0`);
}

function suspension({ suspended }: Footing): Problem | undefined {
  if (!suspended) return undefined;
  return {
    code: 'SUBSCRIPTION_REQUIRED',
    message: 'Service is suspended because an invoice is unpaid. Pay it to continue.',
  };
}

function pastQuota(book: UsageBook, { footing, units, mode }: Measured): Problem | undefined {
  const ceiling = units === 0 ? null : roomBeforeRefusal(book, footing, mode);
  if (ceiling === null) return undefined;
  const { live, test } = book.heldIn(footing);
  const remaining = Math.max(0, ceiling.room - live - test);
  if (units <= remaining) return undefined;
  const { meter, allowance } = footing;
  const { limit } = ceiling;
  const whose = allowance.policy === 'bill' ? 'for test keys' : 'of the plan';
  return {
    code: 'PLAN_QUOTA_EXCEEDED',
    message:
      `${meter.name}: ${formatNumber(units)} more would pass the limit ${whose}, ` +
      `${formatNumber(limit)} ${meter.unit}; ${formatNumber(remaining)} remain.`,
    details: { meter: meter.key, used: book.usedIn(footing), held: live + test, limit, remaining },
  };
}

function pastServiceLimit(book: UsageBook, usage: Measured): Problem | undefined {
  const { footing, operation, units } = usage;
  const { meter, period } = footing;
  const held = book.heldIn(footing);
  const used = Math.max(book.usedIn(footing), book.periodTotal(meter, period.id)?.units ?? 0);
  const tooMany = used + held.live + held.test + units > BOUNDS.unitsPerPeriod;
  if (tooMany || pastLargestSpend(book, usage)) {
    return limitReached("quantity: the month's total would be too large to count exactly");
  }
  if (!meter.anyOperation || operation === '') return undefined;
  const { count, known } = book.operationUse(meter, period.id);
  if (count < BOUNDS.distinctOperations || known.includes(operation)) return undefined;
  return limitReached(
    `operation: ${meter.key} takes ${formatNumber(BOUNDS.distinctOperations)} distinct operations ` +
      'a month; send a pattern such as /users/:id, not each address',
  );
}

function pastLargestSpend(book: UsageBook, usage: Measured): boolean {
  const charge = ownCharge(book, usage);
  if (charge === 0n) return false;
  const { meter, period } = usage.footing;
  const waived = book.periodTotal(meter, period.id)?.waivedNanos ?? 0n;
  return book.spendNanos(period.id) + waived + charge > MAX_SPEND_NANOS;
}

export function limitReached(message: string): Problem {
  return { code: 'LIMIT_REACHED', message };
}

function pastRateLimit(book: UsageBook, { footing, units, paced }: Measured): Problem | undefined {
  if (!paced || units === 0 || !isRateLimited(footing.allowance)) return undefined;
  return rateProblem(footing.meter, book.rateUse(footing.meter), units);
}
