import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import type { Problem } from '@/lib/domain/errors';
import { formatNumber } from '@/lib/domain/format';
import { costOf } from '@/lib/domain/pricing/price';
import { monthOf } from '@/lib/domain/time';
import type { UsageBook } from './usage-book';
import { findObstacle, standingOf } from './admission';
import { measure, type Measured } from './measure';
import { billableUnits } from './pricing';
import { raiseBudgetAlerts, raiseQuotaAlerts } from './raise-alerts';
import {
  refuse,
  type Admitted,
  type LedgerEvent,
  type Refused,
  type UsageRequest,
  type Verdict,
} from './types';

export function recordEvent(book: UsageBook, request: UsageRequest): Verdict {
  const usage = findRepeat(book, request) ?? admit(book, request);
  if ('status' in usage) return alertOnCapRefusal(book, usage, request.timestamp);
  if (usage.paced) book.countTowardRate(usage.meter, usage.units);
  return enter(book, request, usage);
}

/** The verdict that `recordEvent` would give, with the meter as it stands now. */
export function checkEvent(book: UsageBook, request: UsageRequest): Verdict {
  const usage = findRepeat(book, request) ?? admit(book, request);
  return 'status' in usage ? usage : admitted(book, 'accepted', usage);
}

export function admit(book: UsageBook, request: UsageRequest): Measured | Refused {
  const usage = measure(book, request);
  if ('code' in usage) return refuse(usage);
  const obstacle = findObstacle(book, usage);
  return obstacle ? refuse(obstacle, standingOf(book, usage.meter, usage.at)) : usage;
}

export function alertOnCapRefusal(book: UsageBook, verdict: Verdict, at = book.now): Verdict {
  if (verdict.status === 'refused' && verdict.problem.code === 'BUDGET_HARD_CAP_HIT') {
    raiseBudgetAlerts(book, monthOf(at), true);
  }
  return verdict;
}

/** Prices admitted usage under the terms in force, and enters it in the ledger. */
export function enter(
  book: UsageBook,
  request: Pick<UsageRequest, 'id' | 'quantity' | 'apiKeyId' | 'success' | 'durationMs'>,
  usage: Omit<Measured, 'paced'>,
  maxBilledUnits = Infinity,
): Admitted {
  const { meter, units, at, mode } = usage;
  const allowance = book.allowance(meter);
  const billable = mode === 'live' ? billableUnits(allowance, book.used(meter, at), units) : 0;
  const billedUnits = Math.min(billable, maxBilledUnits);
  book.addEvent(meter, {
    id: request.id,
    meterKey: meter.key,
    operation: usage.operation,
    quantity: request.quantity,
    units,
    billedUnits,
    chargeNanos: costOf(allowance.price, billedUnits),
    occurredAt: at,
    timestamped: usage.timestamped,
    mode,
    apiKeyId: request.apiKeyId,
    success: request.success ?? null,
    durationMs: request.durationMs ?? null,
  });
  if (mode !== 'history' && units > 0) raiseQuotaAlerts(book, meter, at);
  if (billedUnits > 0) raiseBudgetAlerts(book, monthOf(at));
  return admitted(book, 'accepted', usage);
}

export function admitted(
  book: UsageBook,
  status: Admitted['status'],
  { meter, units, at }: Pick<Measured, 'meter' | 'units' | 'at'>,
): Admitted {
  const { used, limit, remaining } = standingOf(book, meter, at);
  const verdict: Admitted = { status, units, used, limit, remaining };
  if (limit !== null && used > limit && book.allowance(meter).policy === 'warn') {
    verdict.warning = `${meter.name}: usage is past the limit of ${formatNumber(limit)} ${meter.unit}.`;
  }
  return verdict;
}

/** Comes before every other rule, so that a retry gets the same answer whatever has changed. */
function findRepeat(book: UsageBook, request: UsageRequest): Verdict | undefined {
  const stored = book.findEvent(request.id);
  if (!stored) {
    const hold = book.findHold(request.id);
    return hold && book.isOpen(hold) ? refuse(idConflict(request.id, 'an open hold')) : undefined;
  }
  if (!hasSameContent(stored, request)) {
    return refuse(idConflict(request.id, 'an event with other content'));
  }
  const meter = storedMeter(book, stored.meterKey);
  return admitted(book, 'duplicate', { meter, units: stored.units, at: stored.occurredAt });
}

function hasSameContent(stored: LedgerEvent, request: UsageRequest): boolean {
  // An export gives every event its time, and must import again as the same events.
  const sameTime = request.timestamp
    ? request.timestamp.getTime() === stored.occurredAt.getTime()
    : !stored.timestamped;
  return (
    stored.meterKey === request.meterKey &&
    stored.operation === request.operation &&
    stored.quantity === request.quantity &&
    sameTime &&
    stored.success === (request.success ?? null) &&
    stored.durationMs === (request.durationMs ?? null)
  );
}

export function idConflict(id: string, holder: string): Problem {
  return { code: 'IDEMPOTENCY_CONFLICT', message: `id: "${id}" belongs to ${holder}` };
}

/** A meter with usage on record can be archived but not removed. */
export function storedMeter(book: UsageBook, key: string): Meter {
  const meter = findMeter(book.catalog, key);
  if (!meter) throw new Error(`Usage is stored for the meter "${key}", which the catalog lacks.`);
  return meter;
}
