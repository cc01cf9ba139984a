import type { Meter } from '@/lib/domain/catalog/types';
import type { PeriodId } from '@/lib/domain/periods/period';
import { dayOf } from '@/lib/domain/time';

/** What a counter covers: a period's id, a day, or `LEVEL`. */
export type Bucket = string;

/** A gauge's one bucket, which never ends. */
export const LEVEL = 'level';

/** The bucket whose total the meter's limit applies to. */
export function quotaBucketOf({ kind }: Meter, periodId: PeriodId, instant: Date): Bucket {
  if (kind === 'gauge') return LEVEL;
  return kind === 'daily' ? dayOf(instant) : periodId;
}

/** For a query over many organizations: null stands for each one's own running period. */
export function commonBucketOf(meter: Meter, instant: Date): Bucket | null {
  return meter.kind === 'monthly' ? null : quotaBucketOf(meter, '', instant);
}
