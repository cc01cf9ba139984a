import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import type { Problem } from '@/lib/domain/errors';
import { formatNumber } from '@/lib/domain/format';
import { monthOf } from '@/lib/domain/period';
import type { Account } from './account';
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

export function recordEvent(account: Account, request: UsageRequest): Verdict {
  const usage = findRepeat(account, request) ?? admit(account, request);
  if ('status' in usage) return alertOnCapRefusal(account, usage, request.timestamp);
  if (usage.paced) account.countTowardRate(usage.meter, usage.units);
  return book(account, request, usage);
}

/** The verdict that `recordEvent` would give, with the meter as it stands now. */
export function checkEvent(account: Account, request: UsageRequest): Verdict {
  const usage = findRepeat(account, request) ?? admit(account, request);
  return 'status' in usage ? usage : admitted(account, 'accepted', usage);
}

export function admit(account: Account, request: UsageRequest): Measured | Refused {
  const usage = measure(account, request);
  if ('code' in usage) return refuse(usage);
  const obstacle = findObstacle(account, usage);
  return obstacle ? refuse(obstacle, standingOf(account, usage.meter, usage.at)) : usage;
}

export function alertOnCapRefusal(account: Account, verdict: Verdict, at = account.now): Verdict {
  if (verdict.status === 'refused' && verdict.problem.code === 'BUDGET_HARD_CAP_HIT') {
    raiseBudgetAlerts(account, monthOf(at), true);
  }
  return verdict;
}

/** Prices admitted usage under the terms in force, and enters it in the ledger. */
export function book(
  account: Account,
  request: Pick<UsageRequest, 'id' | 'quantity' | 'apiKeyId' | 'success' | 'durationMs'>,
  usage: Omit<Measured, 'paced'>,
  maxBilledUnits = Infinity,
): Admitted {
  const { meter, units, at, mode } = usage;
  const allowance = account.allowance(meter);
  const billable = mode === 'live' ? billableUnits(allowance, account.used(meter, at), units) : 0;
  const billedUnits = Math.min(billable, maxBilledUnits);
  account.addEvent(meter, {
    id: request.id,
    meterKey: meter.key,
    operation: usage.operation,
    quantity: request.quantity,
    units,
    billedUnits,
    chargeNanos: BigInt(billedUnits) * allowance.rateNanos,
    occurredAt: at,
    timestamped: usage.timestamped,
    mode,
    apiKeyId: request.apiKeyId,
    success: request.success ?? null,
    durationMs: request.durationMs ?? null,
  });
  if (mode !== 'history' && units > 0) raiseQuotaAlerts(account, meter, at);
  if (billedUnits > 0) raiseBudgetAlerts(account, monthOf(at));
  return admitted(account, 'accepted', usage);
}

export function admitted(
  account: Account,
  status: Admitted['status'],
  { meter, units, at }: Pick<Measured, 'meter' | 'units' | 'at'>,
): Admitted {
  const { used, limit, remaining } = standingOf(account, meter, at);
  const verdict: Admitted = { status, units, used, limit, remaining };
  if (limit !== null && used > limit && account.allowance(meter).policy === 'warn') {
    verdict.warning = `${meter.name}: usage is past the limit of ${formatNumber(limit)} ${meter.unit}.`;
  }
  return verdict;
}

/** Comes before every other rule, so that a retry gets the same answer whatever has changed. */
function findRepeat(account: Account, request: UsageRequest): Verdict | undefined {
  const stored = account.findEvent(request.id);
  if (!stored) {
    const hold = account.findHold(request.id);
    return hold && account.isOpen(hold)
      ? refuse(idConflict(request.id, 'an open hold'))
      : undefined;
  }
  if (!hasSameContent(stored, request)) {
    return refuse(idConflict(request.id, 'an event with other content'));
  }
  const meter = storedMeter(account, stored.meterKey);
  return admitted(account, 'duplicate', { meter, units: stored.units, at: stored.occurredAt });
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
export function storedMeter(account: Account, key: string): Meter {
  const meter = findMeter(account.catalog, key);
  if (!meter) throw new Error(`Usage is stored for the meter "${key}", which the catalog lacks.`);
  return meter;
}
