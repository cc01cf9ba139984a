import { z } from 'zod';
import type { UsagePeriod } from '@/lib/domain/periods/period';
import { isoSeconds } from '@/lib/domain/time';

export const periodSchema = z.object({
  id: z.string().describe('As "2026-04" for a calendar month. Routes that take a month take it.'),
  start: z.iso.datetime(),
  end: z.iso.datetime(),
});

export function presentPeriod({ id, start, end }: UsagePeriod): z.infer<typeof periodSchema> {
  return { id, start: isoSeconds(start), end: isoSeconds(end) };
}
