import type { Meter } from '@/lib/domain/catalog/types';
import type { Problem } from '@/lib/domain/errors';
import { formatNumber } from '@/lib/domain/format';
import { floorTo, HOUR_MS, MINUTE_MS } from '@/lib/domain/time';
import type { Allowance } from '@/lib/domain/terms';
import type { RateWindow } from './types';

export interface RateUse {
  span: 'minute' | 'hour';
  limit: number | null;
  used: number;
  resetInSeconds: number;
}

export function isRateLimited(allowance: Allowance): boolean {
  return allowance.perMinute !== null || allowance.perHour !== null;
}

/** Use of the current UTC minute and hour. */
export function rateUse(
  allowance: Allowance,
  window: RateWindow | undefined,
  now: Date,
): Record<RateUse['span'], RateUse> {
  const inSpan = (sizeMs: number, units = 0): Pick<RateUse, 'used' | 'resetInSeconds'> => {
    const startMs = floorTo(now, sizeMs);
    return {
      // "At or after", so that an instance whose clock lags does not start the count afresh.
      used: window && window.lastAt.getTime() >= startMs ? units : 0,
      resetInSeconds: Math.ceil((startMs + sizeMs - now.getTime()) / 1000),
    };
  };
  return {
    minute: {
      span: 'minute',
      limit: allowance.perMinute,
      ...inSpan(MINUTE_MS, window?.minuteUnits),
    },
    hour: { span: 'hour', limit: allowance.perHour, ...inSpan(HOUR_MS, window?.hourUnits) },
  };
}

export function rateProblem(
  meter: Meter,
  { minute, hour }: ReturnType<typeof rateUse>,
  units: number,
): Problem | undefined {
  const tooSmall = [minute, hour].find(({ limit }) => limit !== null && units > limit);
  // The hour comes first, since waiting out the minute would not help.
  const full =
    tooSmall ?? [hour, minute].find(({ limit, used }) => limit !== null && used + units > limit);
  if (!full) return undefined;
  return {
    code: 'RATE_LIMITED',
    message:
      `${meter.name}: the limit is ${formatNumber(full.limit ?? 0)} ${meter.unit} per ${full.span}.` +
      (tooSmall ? ' This is more, so waiting will not help.' : ''),
    details: { meter: meter.key, window: full.span, limit: full.limit },
    retryAfterSeconds: tooSmall ? undefined : full.resetInSeconds,
  };
}

/**
 * The window after `units` more. Units that are given back, as a negative number, leave only the
 * minute and the hour in which they were counted.
 */
export function windowAfter(
  meterKey: string,
  { allowance, window, now }: { allowance: Allowance; window: RateWindow | undefined; now: Date },
  units: number,
  countedAt = now,
): RateWindow {
  const { minute, hour } = rateUse(allowance, window, now);
  const after = (used: number, sizeMs: number): number =>
    countedAt.getTime() >= floorTo(now, sizeMs) ? Math.max(0, used + units) : used;
  return {
    meterKey,
    lastAt: window && window.lastAt > now ? window.lastAt : now,
    minuteUnits: after(minute.used, MINUTE_MS),
    hourUnits: after(hour.used, HOUR_MS),
  };
}
