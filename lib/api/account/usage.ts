import { z } from 'zod';
import { activeMeters } from '@/lib/domain/catalog/lookup';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import type { Span } from '@/lib/domain/time';
import { meterStatus } from '@/lib/services/metering/list-meters';

export const usageSchema = z.object({
  plan: z.string(),
  period_start: z.iso.datetime(),
  period_end: z.iso.datetime(),
  usage: z
    .record(z.string(), z.int().nullable())
    .describe(
      'Two fields for each meter, `<meter>_used` and `<meter>_limit` unless the catalog names them. Null is unlimited.',
    ),
});

export function presentUsage(book: UsageBook, period: Span): z.infer<typeof usageSchema> {
  const names = book.catalog.presentation.account?.usage;
  const fields = activeMeters(book.catalog).flatMap((meter) => {
    const { used, limit } = meterStatus(book, meter);
    return [
      [names?.[meter.key]?.used ?? `${meter.key}_used`, used],
      [names?.[meter.key]?.limit ?? `${meter.key}_limit`, limit],
    ] as const;
  });
  return {
    plan: book.terms.plan.key,
    period_start: period.start.toISOString(),
    period_end: period.end.toISOString(),
    usage: Object.fromEntries(fields),
  };
}
