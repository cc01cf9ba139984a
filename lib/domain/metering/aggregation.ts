import type { Aggregation, Meter } from '@/lib/domain/catalog/types';

interface Reading {
  quantity: number;
  weight: number;
  success?: boolean;
}

const UNITS_ADDED: Record<Aggregation, (reading: Reading) => number> = {
  sum: ({ quantity, weight }) => quantity * weight,
};

export function isCounted(meter: Meter, { success }: Pick<Reading, 'success'>): boolean {
  return success !== false || meter.countFailed;
}

/** What an event adds to its meter's total, whenever that total resets. */
export function unitsOf(meter: Meter, reading: Reading): number {
  return isCounted(meter, reading) ? UNITS_ADDED[meter.aggregation](reading) : 0;
}
