export const QUOTA_THRESHOLDS = [75, 90, 100] as const;
export const BUDGET_THRESHOLDS = [50, 80, 100] as const;

/** A refusal is noted again once usage has passed the next of these shares of the limit. */
export const REFUSAL_THRESHOLDS = [0, 50, 80, 90, 95] as const;

/** So that a gauge which swings all day cannot flood an inbox. */
const MOST_ROUNDS = 5;

export const ALERT_KINDS = [
  'quota',
  'budget',
  'quota_forecast',
  'budget_forecast',
  'spend_limit',
  'spend_limit_forecast',
  'too_large',
] as const;

export type AlertKind = (typeof ALERT_KINDS)[number];

/** `limit` and `used` are units for a meter, and cents for spend. */
export interface Alert {
  kind: AlertKind;
  /** Empty when it is about spend. */
  meterKey: string;
  /** A period's id, or a day for a daily meter. */
  bucket: string;
  threshold: number;
  limit: number;
  used: number;
}

/** What did not fit under a limit, in that limit's terms. */
export interface Refusal {
  subject: 'event' | 'hold';
  wanted: number;
  held: number;
}

export interface RaisedAlert extends Alert {
  /** How often its threshold had fired before. */
  round: number;
  /** Whether usage has fallen back since, which arms the threshold again. */
  lapsed: boolean;
  /** Only until it is stored. */
  refusal?: Refusal;
}

export function isSpendAlert({ meterKey }: Pick<Alert, 'meterKey'>): boolean {
  return meterKey === '';
}

export function isForecastAlert({ kind }: Pick<Alert, 'kind'>): boolean {
  return kind.endsWith('_forecast');
}

/** A limit of 0 has no thresholds: there is nothing to run out of. */
export function thresholdsReached(
  thresholds: readonly number[],
  used: bigint,
  limit: bigint,
): number[] {
  return limit === 0n ? [] : thresholds.filter((percent) => used * 100n >= limit * BigInt(percent));
}

/** Each threshold fires once in a period, and is armed again when it lapses or the limit is raised. */
export function hasFired(fired: readonly RaisedAlert[], alert: Omit<Alert, 'used'>): boolean {
  return fired.some(
    (earlier) => isSameThreshold(earlier, alert) && !earlier.lapsed && covers(earlier, alert.limit),
  );
}

/** An alert holds for a lower limit too. A refusal's note tells of the room under one limit only. */
export function covers({ kind, limit }: Alert, limitNow: number): boolean {
  return kind === 'too_large' ? limit === limitNow : limit >= limitNow;
}

export function roundOf(fired: readonly RaisedAlert[], alert: Alert): number {
  return fired.filter((earlier) => isSameThreshold(earlier, alert)).length;
}

/** Whether usage that has fallen to `used` takes the alert's ground away. */
export function lapsesAt(alert: RaisedAlert, used: number): boolean {
  if (alert.lapsed || isForecastAlert(alert) || alert.round + 1 >= MOST_ROUNDS) return false;
  return (
    used < alert.used && (alert.kind === 'too_large' || used * 100 < alert.limit * alert.threshold)
  );
}

function isSameThreshold(a: Omit<Alert, 'used'>, b: Omit<Alert, 'used'>): boolean {
  return (
    a.threshold === b.threshold &&
    a.kind === b.kind &&
    a.meterKey === b.meterKey &&
    a.bucket === b.bucket
  );
}
