import { findMeter, unknownMeterReason } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import { fieldProblem, type Problem } from '@/lib/domain/errors';
import { formatMonth } from '@/lib/domain/format';
import { BOUNDS } from '@/lib/domain/bounds';
import { monthOf } from '@/lib/domain/time';
import type { UsageBook } from './usage-book';
import type { EventMode, UsageRequest } from './types';

/** A request that makes sense under the catalog, in units and at its instant. */
export interface Measured {
  meter: Meter;
  operation: string;
  weight: number;
  units: number;
  at: Date;
  timestamped: boolean;
  /** Whether it is happening now, so that rate limits apply. */
  paced: boolean;
  mode: EventMode;
}

type Calendar = Pick<UsageBook, 'catalog' | 'now' | 'isClosed'>;

export function measure(book: Calendar, usage: UsageRequest): Measured | Problem {
  const meter = findMeter(book.catalog, usage.meterKey);
  if (!meter || meter.archived) {
    return fieldProblem('meter', unknownMeterReason(book.catalog, usage.meterKey));
  }
  const weight = weightOf(meter, usage.operation);
  if (typeof weight !== 'number') return weight;
  const mode = signProblem(meter, usage) ?? modeOf(book, meter, usage);
  if (typeof mode !== 'string') return mode;
  return {
    meter,
    operation: usage.operation,
    weight,
    units: usage.quantity * weight,
    at: usage.timestamp ?? book.now,
    timestamped: usage.timestamp !== undefined,
    paced: usage.timestamp === undefined && !usage.imported,
    mode,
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

function modeOf(book: Calendar, meter: Meter, usage: UsageRequest): EventMode | Problem {
  if (usage.timestamp && !usage.trusted) return serviceKeyOnly('timestamp', 'set it');
  const at = usage.timestamp ?? book.now;
  if (at.getTime() > book.now.getTime() + BOUNDS.futureTimestampMs) {
    return fieldProblem('timestamp', 'must be at most 5 minutes ahead');
  }
  const month = monthOf(at);
  if (!book.isClosed(month)) return usage.mode;
  if (!usage.allowHistory) {
    const message = `${formatMonth(month)} is finalized and takes no more usage.`;
    return { code: 'PERIOD_FINALIZED', message, details: { month } };
  }
  if (meter.kind !== 'gauge') return 'history';
  return fieldProblem('meter', `${meter.key} is a gauge: history would change today's level`);
}

function serviceKeyOnly(field: string, action: string): Problem {
  const message = `${field}: only the service key may ${action}`;
  return { code: 'FORBIDDEN', message, details: { field } };
}
