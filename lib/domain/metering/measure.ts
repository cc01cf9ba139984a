import { findMeter, unknownMeterReason } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import { fieldProblem, type Problem } from '@/lib/domain/errors';
import { BOUNDS } from '@/lib/domain/bounds';
import { formatPeriod } from '@/lib/domain/periods/period';
import { isClosed } from '@/lib/domain/periods/timeline';
import { unitsOf } from './aggregation';
import type { Footing } from './footing';
import type { UsageBook } from './usage-book';
import type { EventMode, UsageRequest } from './types';

/** A request that makes sense under the catalog, in units and at its instant. */
export interface Measured {
  footing: Footing;
  operation: string;
  weight: number;
  units: number;
  at: Date;
  timestamped: boolean;
  /** Whether it is happening now, so that rate limits apply. */
  paced: boolean;
  mode: EventMode;
  enforce: boolean;
}

/** What the request counts on, if it makes sense whoever it is for. */
export function readRequest(
  { catalog, now }: Pick<UsageBook, 'catalog' | 'now'>,
  usage: UsageRequest,
): { meter: Meter; weight: number } | Problem {
  const meter = findMeter(catalog, usage.meterKey);
  if (!meter || meter.archived)
    return fieldProblem('meter', unknownMeterReason(catalog, usage.meterKey));
  const weight = weightOf(meter, usage.operation);
  if (typeof weight !== 'number') return weight;
  return signProblem(meter, usage) ?? privilegeProblem(now, usage) ?? { meter, weight };
}

export function measure(book: UsageBook, usage: UsageRequest): Measured | Problem {
  const request = readRequest(book, usage);
  if ('code' in request) return request;
  const { meter, weight } = request;
  const at = usage.timestamp ?? book.now;
  const footing = book.footing(meter, at);
  const mode = modeOf(book, footing, usage);
  if (typeof mode !== 'string') return mode;
  return {
    footing,
    operation: usage.operation,
    weight,
    units: unitsOf(meter, { quantity: usage.quantity, weight, success: usage.success }),
    at,
    timestamped: usage.timestamp !== undefined,
    paced: usage.timestamp === undefined && !usage.imported,
    mode,
    enforce: usage.enforce !== false,
  };
}

/** How many units one of the operation counts for, or why the meter does not take it. */
export function weightOf(meter: Meter, key: string): number | Problem {
  if (key === '') return 1;
  const listed = meter.operations.find((operation) => operation.key === key);
  if (listed && !listed.archived) return listed.weight;
  if (meter.anyOperation) return 1;
  const keys = meter.operations.filter(({ archived }) => !archived).map(({ key }) => key);
  const remedy = keys.length > 0 ? `use one of ${keys.join(', ')}` : 'leave it out';
  return fieldProblem('operation', `the meter ${meter.key} has no operation "${key}"; ${remedy}`);
}

function signProblem(meter: Meter, usage: UsageRequest): Problem | undefined {
  if (usage.quantity >= 0) return undefined;
  if (meter.kind !== 'gauge') {
    return fieldProblem('quantity', `must not be negative, since ${meter.key} is a counter`);
  }
  return usage.trusted ? undefined : serviceKeyOnly('quantity', 'lower a gauge');
}

function privilegeProblem(
  now: Date,
  { timestamp, enforce, trusted }: UsageRequest,
): Problem | undefined {
  if (enforce === false && !trusted) return serviceKeyOnly('enforce', 'turn it off');
  if (!timestamp) return undefined;
  if (!trusted) return serviceKeyOnly('timestamp', 'set it');
  if (timestamp.getTime() <= now.getTime() + BOUNDS.futureTimestampMs) return undefined;
  return fieldProblem('timestamp', 'must be at most 5 minutes ahead');
}

function modeOf(
  book: UsageBook,
  { meter, period }: Footing,
  usage: UsageRequest,
): EventMode | Problem {
  if (!usage.unbilled) {
    if (period === book.period ? period.closedAt === null : !isClosed(period, book.now))
      return usage.mode;
    if (!usage.allowHistory) {
      const message = `${formatPeriod(period)} is finalized and takes no more usage.`;
      return { code: 'PERIOD_FINALIZED', message, details: { month: period.id } };
    }
  }
  if (meter.kind !== 'gauge') return 'history';
  return fieldProblem('meter', `${meter.key} is a gauge: history would change today's level`);
}

function serviceKeyOnly(field: string, action: string): Problem {
  const message = `${field}: only the service key may ${action}`;
  return { code: 'FORBIDDEN', message, details: { field } };
}
