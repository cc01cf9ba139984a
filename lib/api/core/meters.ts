import { z } from 'zod';
import { POLICIES, METER_KINDS } from '@/lib/domain/catalog/types';
import { nanosToDollars } from '@/lib/domain/money';
import type { UsagePeriod } from '@/lib/domain/periods/period';
import { unitRateNanos } from '@/lib/domain/pricing/price';
import { isoSeconds } from '@/lib/domain/time';
import type { MeterStatus } from '@/lib/services/metering/list-meters';
import { roomFields } from './metering';
import { periodSchema, presentPeriod } from './period';

export const metersResponseSchema = z.object({
  period: periodSchema,
  meters: z.array(
    z.object({
      key: z.string(),
      name: z.string(),
      unit: z.string(),
      kind: z.enum(METER_KINDS),
      used: z.int(),
      held: z.int(),
      billed_units: z
        .int()
        .describe("This period's units past an allowance. They use up no later one."),
      ...roomFields,
      policy: z.enum(POLICIES),
      rate_usd: z.number().describe('For each unit past the limit, when the policy is bill.'),
      charge_usd: z.number().describe("This period's, unrounded."),
      resets_at: z.iso.datetime().nullable(),
    }),
  ),
});

export function presentMeters(usage: {
  period: UsagePeriod;
  meters: MeterStatus[];
}): z.infer<typeof metersResponseSchema> {
  return {
    period: presentPeriod(usage.period),
    meters: usage.meters.map(({ meter, allowance, span, ...status }) => ({
      key: meter.key,
      name: meter.name,
      unit: meter.unit,
      kind: meter.kind,
      used: status.used,
      held: status.held,
      billed_units: status.billedUnits,
      limit: status.limit,
      remaining: status.remaining,
      policy: allowance.policy,
      rate_usd: nanosToDollars(unitRateNanos(allowance.price)),
      charge_usd: nanosToDollars(status.chargeNanos),
      resets_at: span && isoSeconds(span.end),
    })),
  };
}
