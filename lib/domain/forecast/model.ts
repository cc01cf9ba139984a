import { mean, median } from './statistics';

/** How far back the model looks. */
export const LOOKBACK_DAYS = 112;

/** A day's units, or null when a limit had stopped service and so the demand is unknown. */
export type Observation = number | null;

export interface Model {
  /** The units expected on a day; 0 is the first day after the history. */
  expected(daysAhead: number): number;
  /** The 80% range around a total that is expected over the next `days`. */
  range(total: number, days: number): { low: number; high: number };
}

/** @param history whole days, oldest first */
export function fitModel(history: readonly Observation[]): Model {
  const known = history.filter((units) => units !== null);
  const level =
    known.length < 14 ? mean(known) : (median(known.slice(-14)) + mean(known.slice(-7))) / 2;
  return { expected: () => level, range: (total) => ({ low: total * 0.85, high: total * 1.2 }) };
}
