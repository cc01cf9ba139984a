import type { UsageBill } from '@/lib/domain/billing/usage-bill';
import {
  calendarPeriod,
  isCalendarMonth,
  monthOfPeriod,
  periodIdSchema,
} from '@/lib/domain/periods/period';
import { TAGS } from './wire';

type BillName = Pick<UsageBill, 'period' | 'interim'>;

/** The metadata by which we know a usage invoice. A calendar month's id says all there is to say. */
export function billTags({ period, interim }: BillName): Record<string, string> {
  return {
    [TAGS.statement]: period.id,
    ...(!isCalendarMonth(period) && {
      [TAGS.span]: `${period.start.toISOString()}/${period.end.toISOString()}`,
    }),
    ...(interim !== null && { [TAGS.interim]: String(interim) }),
  };
}

/** Undefined for any other invoice. */
export function readBillTags(metadata: Record<string, string> | null): BillName | undefined {
  const id = periodIdSchema.safeParse(metadata?.[TAGS.statement]).data;
  if (id === undefined) return undefined;
  const [start, end] = (metadata?.[TAGS.span]?.split('/') ?? []).map((text) => new Date(text));
  const readable = start && end && start <= end;
  return {
    period: readable ? { id, start, end } : { ...calendarPeriod(monthOfPeriod(id)), id },
    interim: Number(metadata?.[TAGS.interim]) || null,
  };
}
