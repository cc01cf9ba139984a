import { blockingCapCents } from '@/lib/domain/budget';
import { planInForce } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import { fieldProblem, type Problem } from '@/lib/domain/errors';
import { formatCents, formatNumber } from '@/lib/domain/format';
import { BOUNDS } from '@/lib/domain/bounds';
import { centsToDollars, centsToNanos, nanosToDollars } from '@/lib/domain/money';
import { monthOf } from '@/lib/domain/time';
import { allowanceFor, planTerms } from '@/lib/domain/terms';
import type { UsageBook } from './usage-book';
import type { Measured } from './measure';
import { remainingOf } from './pricing';
import { chargeFor } from '@/lib/domain/pricing/overage';
import { isRateLimited, rateProblem } from './rate-limit';
import type { EventMode, Standing } from './types';

const MAX_SPEND_NANOS = centsToNanos(BOUNDS.monthlySpendCents);

/** Why the usage may not happen, or undefined when it may. Changes nothing. */
export function findObstacle(book: UsageBook, usage: Measured): Problem | undefined {
  if (usage.units < 0) return belowZero(book, usage);
  if (usage.mode === 'history') return pastServiceLimit(book, usage);
  // The rate limit is last: its "retry later" would mislead where waiting cannot help.
  return (
    suspension(book) ??
    pastQuota(book, usage) ??
    pastCap(book, usage) ??
    pastServiceLimit(book, usage) ??
    pastRateLimit(book, usage)
  );
}

export function standingOf(book: UsageBook, meter: Meter, at: Date): Standing {
  const { limit } = book.allowance(meter);
  const used = book.used(meter, at);
  const held = book.heldAt(meter, at);
  return { used, limit, remaining: remainingOf(limit, used + held.live + held.test) };
}

function belowZero(book: UsageBook, { meter, units, at }: Measured): Problem | undefined {
  const level = book.used(meter, at);
  if (level + units >= 0) return undefined;
  return fieldProblem('quantity', `${meter.key} stands at ${level} and cannot go below 0`);
}

function suspension(book: UsageBook): Problem | undefined {
  if (!book.suspended) return undefined;
  return {
    code: 'SUBSCRIPTION_REQUIRED',
    message: 'Service is suspended because an invoice is unpaid. Pay it to continue.',
  };
}

/** The total past which usage in this mode is refused; null for none. */
function ceilingOf(book: UsageBook, meter: Meter, mode: EventMode): number | null {
  const { policy, limit } = book.allowance(meter);
  if (policy === 'hard_limit' || limit === null) return limit;
  if (policy === 'warn' || mode !== 'test') return null;
  // Test usage is never charged, so it cannot buy its way past the allowance.
  const free = allowanceFor(planTerms(planInForce(book.catalog, null)), meter).limit;
  return free === null ? null : Math.max(limit, free);
}

function pastQuota(book: UsageBook, { meter, units, at, mode }: Measured): Problem | undefined {
  const limit = ceilingOf(book, meter, mode);
  if (limit === null || units === 0) return undefined;
  const used = book.used(meter, at);
  const { live, test } = book.heldAt(meter, at);
  const remaining = Math.max(0, limit - used - live - test);
  if (units <= remaining) return undefined;
  const whose = book.allowance(meter).policy === 'bill' ? 'for test keys' : 'of the plan';
  return {
    code: 'PLAN_QUOTA_EXCEEDED',
    message:
      `${meter.name}: ${formatNumber(units)} more would pass the limit ${whose}, ` +
      `${formatNumber(limit)} ${meter.unit}; ${formatNumber(remaining)} remain.`,
    details: { meter: meter.key, used, held: live + test, limit, remaining },
  };
}

/** What a meter's open holds would be charged if they settled in full, on top of `used`. */
function heldCharge(book: UsageBook, meter: Meter, at: Date, used: number): bigint {
  const { live, test } = book.heldAt(meter, at);
  return live === 0 ? 0n : chargeFor(book.allowance(meter), used + test, live);
}

function ownCharge(book: UsageBook, { meter, units, at, mode }: Measured): bigint {
  return mode === 'live' ? chargeFor(book.allowance(meter), book.used(meter, at), units) : 0n;
}

function pastCap(book: UsageBook, usage: Measured): Problem | undefined {
  const capCents = blockingCapCents(book.budget);
  if (capCents === null) return undefined;
  const { meter, units, at } = usage;
  const used = book.used(meter, at);
  // Usage that is free itself still costs money when it pushes held units past the allowance.
  const added =
    ownCharge(book, usage) +
    heldCharge(book, meter, at, used + units) -
    heldCharge(book, meter, at, used);
  if (added <= 0n) return undefined;

  const spend = book.spendNanos(monthOf(at));
  let reserved = 0n;
  for (const other of book.openHoldCount > 0 ? book.catalog.meters : []) {
    // A daily meter's holds may settle in this month although the event's day is over.
    const settlesAt = monthOf(at) === book.month && at < book.now ? book.now : at;
    reserved += heldCharge(book, other, settlesAt, book.used(other, settlesAt));
  }
  if (spend + reserved + added <= centsToNanos(capCents)) return undefined;
  return {
    code: 'BUDGET_HARD_CAP_HIT',
    message: `This would take the month's spend past the cap of ${formatCents(capCents)}.`,
    details: {
      monthly_cap_usd: centsToDollars(capCents),
      current_spend_usd: nanosToDollars(spend),
      held_usd: nanosToDollars(reserved),
      charge_usd: nanosToDollars(added),
    },
  };
}

function pastServiceLimit(book: UsageBook, usage: Measured): Problem | undefined {
  const { meter, operation, units, at } = usage;
  const month = monthOf(at);
  const held = book.heldAt(meter, at);
  const used = Math.max(book.used(meter, at), book.counter(month, meter)?.units ?? 0);
  const tooMany = used + held.live + held.test + units > BOUNDS.unitsPerPeriod;
  if (tooMany || book.spendNanos(month) + ownCharge(book, usage) > MAX_SPEND_NANOS) {
    return limitReached("quantity: the month's total would be too large to count exactly");
  }
  if (!meter.anyOperation || operation === '') return undefined;
  const { count, known } = book.operationUse(meter, month);
  if (count < BOUNDS.distinctOperations || known.includes(operation)) return undefined;
  return limitReached(
    `operation: ${meter.key} takes ${formatNumber(BOUNDS.distinctOperations)} distinct operations ` +
      'a month; send a pattern such as /users/:id, not each address',
  );
}

export function limitReached(message: string): Problem {
  return { code: 'LIMIT_REACHED', message };
}

function pastRateLimit(book: UsageBook, usage: Measured): Problem | undefined {
  const { meter, units, paced } = usage;
  if (!paced || units === 0 || !isRateLimited(book.allowance(meter))) return undefined;
  return rateProblem(meter, book.rateUse(meter), units);
}
