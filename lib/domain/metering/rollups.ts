import { dayOf, floorTo, HOUR_MS, type Day } from '@/lib/domain/time';
import { getOrCreate } from '@/lib/domain/records';
import type { LedgerEvent } from './types';

export interface UsageTotals {
  events: number;
  quantity: number;
  units: number;
  billedUnits: number;
  chargeNanos: bigint;
  failedQuantity: number;
  timedEvents: number;
  durationMs: number;
}

export const NO_USAGE: UsageTotals = {
  events: 0,
  quantity: 0,
  units: 0,
  billedUnits: 0,
  chargeNanos: 0n,
  failedQuantity: 0,
  timedEvents: 0,
  durationMs: 0,
};

export interface DayTotal extends UsageTotals {
  periodId: string;
  meterKey: string;
  day: Day;
  operation: string;
  apiKeyId: string;
}

export interface HourTotal {
  meterKey: string;
  hour: Date;
  units: number;
}

/** What one organization's events add to the daily rollup. */
export function sumByDay(events: readonly LedgerEvent[]): DayTotal[] {
  const totals = new Map<string, DayTotal>();
  let total: DayTotal | undefined;
  for (const event of events) {
    const { periodId, meterKey, operation, apiKeyId } = event;
    const day = dayOf(event.occurredAt);
    // Neighbours mostly share a row, and its key is dear to make.
    if (
      total?.day !== day ||
      total.operation !== operation ||
      total.meterKey !== meterKey ||
      total.apiKeyId !== apiKeyId ||
      total.periodId !== periodId
    ) {
      // Only the operation can hold a space, and it comes last.
      total = getOrCreate(
        totals,
        `${periodId} ${day} ${meterKey} ${apiKeyId} ${operation}`,
        () => ({ periodId, meterKey, day, operation, apiKeyId, ...NO_USAGE }),
      );
    }
    total.events += 1;
    total.quantity += event.quantity;
    total.units += event.units;
    total.billedUnits += event.billedUnits;
    total.chargeNanos += event.chargeNanos;
    if (event.success === false) total.failedQuantity += event.quantity;
    if (event.durationMs !== null) total.timedEvents += 1;
    total.durationMs += event.durationMs ?? 0;
  }
  return [...totals.values()];
}

/** What one organization's events add to the hourly rollup. */
export function sumByHour(events: readonly LedgerEvent[]): HourTotal[] {
  const meters = new Map<string, Map<number, HourTotal>>();
  for (const { meterKey, occurredAt, units } of events) {
    const hourMs = floorTo(occurredAt, HOUR_MS);
    const hours = getOrCreate(meters, meterKey, () => new Map<number, HourTotal>());
    getOrCreate(hours, hourMs, () => ({ meterKey, hour: new Date(hourMs), units: 0 })).units +=
      units;
  }
  return [...meters.values()].flatMap((hours) => [...hours.values()]);
}
