import type { Meter } from '@/lib/domain/catalog/types';
import { dayOf, monthOf } from '@/lib/domain/time';

/** A gauge's one period, which never ends. */
export const LEVEL = 'level';

/** The period whose total the meter's limit applies to. */
export function quotaPeriodOf(meter: Meter, instant: Date): string {
  if (meter.kind === 'gauge') return LEVEL;
  return meter.kind === 'daily' ? dayOf(instant) : monthOf(instant);
}

/** Every period that some meter counts the instant in. */
export function periodsOf(instant: Date): string[] {
  return [LEVEL, monthOf(instant), dayOf(instant)];
}

/** A gauge never resets, so its alerts go by the month. */
export function alertPeriodOf(meter: Meter, instant: Date): string {
  return meter.kind === 'gauge' ? monthOf(instant) : quotaPeriodOf(meter, instant);
}
