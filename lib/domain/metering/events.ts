import type { Refusal } from '@/lib/domain/alerts';
import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import type { Problem } from '@/lib/domain/errors';
import { formatNumber } from '@/lib/domain/format';
import { findObstacle, standingOf } from './admission';
import { LEVEL } from './buckets';
import type { Footing } from './footing';
import { measure, type Measured } from './measure';
import {
  raiseQuotaAlerts,
  alertOnRefusal,
  raiseSpendAlerts,
  rearmGaugeAlerts,
} from './raise-alerts';
import { callForInterimInvoice, ownCharge, roomUnderCeilings } from './spend';
import { isSameBasis, worthOf } from './stretches';
import {
  refuse,
  type Admitted,
  type LedgerEvent,
  type Refused,
  type StoredEvent,
  type UsageRequest,
  type Verdict,
} from './types';
import type { UsageBook } from './usage-book';

export function recordEvent(book: UsageBook, request: UsageRequest): Verdict {
  const usage = findRepeat(book, request) ?? admit(book, request, 'event');
  if ('status' in usage) return usage;
  if (usage.paced && usage.units > 0) book.countTowardRate(usage.footing.meter, usage.units);
  return enter(book, request, usage, usage.enforce ? undefined : roomUnderCeilings(book, usage));
}

/** The verdict that `recordEvent` would give, with the meter as it stands now. */
export function checkEvent(book: UsageBook, request: UsageRequest): Verdict {
  const usage = findRepeat(book, request) ?? admit(book, request);
  if ('status' in usage) return usage;
  const room = usage.enforce ? undefined : roomUnderCeilings(book, usage);
  return admitted(book, 'accepted', usage.footing, {
    ...usage,
    ...splitCharge(ownCharge(book, usage), room),
  });
}

/** @param subject what to call it in an alert, should it be refused; a mere question raises none */
export function admit(
  book: UsageBook,
  request: UsageRequest,
  subject?: Refusal['subject'],
): Measured | Refused {
  const usage = measure(book, request);
  if ('code' in usage) return refuse(usage);
  const obstacle = findObstacle(book, usage);
  if (!obstacle) return usage;
  if (subject) alertOnRefusal(book, usage, obstacle, subject);
  return refuse(obstacle, standingOf(book, usage.footing));
}

/**
 * Prices admitted usage, and enters it in the ledger.
 * @param roomNanos the most that it may be charged: the rest is waived
 */
export function enter(
  book: UsageBook,
  request: Pick<
    UsageRequest,
    'id' | 'quantity' | 'apiKeyId' | 'success' | 'durationMs' | 'importId'
  >,
  usage: Omit<Measured, 'paced' | 'enforce'>,
  roomNanos?: bigint,
): Admitted {
  const { footing, units, mode } = usage;
  const { meter, period, bucket } = footing;
  const basis = mode === 'history' || bucket === LEVEL ? undefined : footing.basis[mode];
  const stretches = book.stretches(footing);
  const worth = basis && worthOf(stretches, basis, units);
  const position = basis && stretches.findIndex((stretch) => isSameBasis(stretch.basis, basis));
  const { chargeNanos, waivedNanos } = splitCharge(worth?.nanos ?? 0n, roomNanos);
  const event: LedgerEvent = {
    id: request.id,
    meterKey: meter.key,
    operation: usage.operation,
    quantity: request.quantity,
    units,
    billedUnits: worth?.billedUnits ?? 0,
    chargeNanos,
    waivedNanos,
    periodId: period.id,
    stretch: position === -1 ? stretches.length : (position ?? null),
    occurredAt: usage.at,
    timestamped: usage.timestamped,
    mode,
    apiKeyId: request.apiKeyId,
    importId: request.importId ?? null,
    success: request.success ?? null,
    durationMs: request.durationMs ?? null,
  };
  book.addEvent(meter, period, event);
  book.counters.enter(
    'usage',
    { periodId: period.id, bucket, meterKey: meter.key, stretch: event.stretch },
    event,
    basis,
  );
  if (mode !== 'history' && units > 0) raiseQuotaAlerts(book, footing);
  if (units < 0) rearmGaugeAlerts(book, footing);
  if (event.billedUnits > 0) {
    raiseSpendAlerts(book, footing);
    if (period === book.period) callForInterimInvoice(book);
  }
  return admitted(book, 'accepted', footing, event);
}

function splitCharge(
  worthNanos: bigint,
  roomNanos: bigint | undefined,
): Pick<Admitted, 'chargeNanos' | 'waivedNanos'> {
  if (roomNanos === undefined || worthNanos <= roomNanos)
    return { chargeNanos: worthNanos, waivedNanos: 0n };
  const chargeNanos = roomNanos > 0n ? roomNanos : 0n;
  return { chargeNanos, waivedNanos: worthNanos - chargeNanos };
}

export function admitted(
  book: UsageBook,
  status: Admitted['status'],
  footing: Footing,
  {
    units,
    mode,
    chargeNanos,
    waivedNanos,
  }: Pick<Admitted, 'units' | 'mode' | 'chargeNanos' | 'waivedNanos'>,
): Admitted {
  const { used, limit, remaining } = standingOf(book, footing);
  const { organizationId } = book;
  const verdict: Admitted = {
    status,
    organizationId,
    mode,
    units,
    chargeNanos,
    waivedNanos,
    used,
    limit,
    remaining,
  };
  if (limit !== null && footing.allowance.policy === 'warn' && book.left(footing) < 0) {
    const { name, unit } = footing.meter;
    verdict.warning = `${name}: usage is past the limit of ${formatNumber(limit)} ${unit}.`;
  }
  return verdict;
}

/** Comes before every other rule, so that a retry gets the same answer whatever has changed. */
function findRepeat(book: UsageBook, request: UsageRequest): Verdict | undefined {
  const stored = book.findEvent(request.id);
  if (!stored) {
    return book.openHoldIds.has(request.id)
      ? refuse(idConflict(request.id, 'an open hold'))
      : undefined;
  }
  // A file says nothing of the mode, and an export must import again as the same events.
  if (!request.imported && (stored.mode === 'test') !== (request.mode === 'test')) {
    return refuse(
      idConflict(request.id, stored.mode === 'test' ? "a test key's event" : 'a live event'),
    );
  }
  if (!hasSameContent(stored, request))
    return refuse(idConflict(request.id, 'an event with other content'));
  return duplicateOf(book, stored);
}

function duplicateOf(book: UsageBook, stored: StoredEvent): Admitted {
  const footing = book.footing(storedMeter(book, stored.meterKey), stored.occurredAt);
  const verdict = admitted(book, 'duplicate', footing, stored);
  return stored.voided ? { ...verdict, chargeNanos: 0n, waivedNanos: 0n, voided: true } : verdict;
}

function hasSameContent(stored: StoredEvent, request: UsageRequest): boolean {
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
