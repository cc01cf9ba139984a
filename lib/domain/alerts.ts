export const QUOTA_THRESHOLDS = [75, 90, 100] as const;
export const BUDGET_THRESHOLDS = [50, 80, 100] as const;

export type AlertKind = 'quota' | 'budget' | 'quota_forecast' | 'budget_forecast';

/** `limit` and `used` are units for a quota, and cents for the budget. */
export interface Alert {
  kind: AlertKind;
  /** Empty for the budget. */
  meterKey: string;
  /** A period's id, or a day for a daily meter. */
  bucket: string;
  threshold: number;
  limit: number;
  used: number;
}

/** A limit of 0 has no thresholds: there is nothing to run out of. */
export function thresholdsReached(
  thresholds: readonly number[],
  used: bigint,
  limit: bigint,
): number[] {
  return limit === 0n ? [] : thresholds.filter((percent) => used * 100n >= limit * BigInt(percent));
}

/** Each threshold fires once in a period, and is armed again when the limit is raised. */
export function hasFired(fired: readonly Alert[], alert: Omit<Alert, 'used'>): boolean {
  return fired.some(
    (earlier) =>
      earlier.threshold === alert.threshold &&
      earlier.kind === alert.kind &&
      earlier.meterKey === alert.meterKey &&
      earlier.bucket === alert.bucket &&
      earlier.limit >= alert.limit,
  );
}
