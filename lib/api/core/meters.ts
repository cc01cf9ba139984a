import { z } from 'zod';
import { POLICIES, METER_KINDS } from '@/lib/domain/catalog/types';
import { nanosToDollars } from '@/lib/domain/money';
import { unitRateNanos } from '@/lib/domain/pricing/price';
import { isoSeconds } from '@/lib/domain/time';
import type { MeterStatus } from '@/lib/services/metering/list-meters';
import { roomFields } from './metering';

export const metersResponseSchema = z.object({
  meters: z.array(
    z.object({
      key: z.string(),
      name: z.string(),
      unit: z.string(),
      kind: z.enum(METER_KINDS),
      used: z.int(),
      held: z.int(),
      ...roomFields,
      policy: z.enum(POLICIES),
      rate_usd: z.number().describe('For each unit past the limit, when the policy is bill.'),
      charge_usd: z.number().describe("This month's, unrounded."),
      resets_at: z.iso.datetime().nullable(),
    }),
  ),
});

export function presentMeters(statuses: MeterStatus[]): z.infer<typeof metersResponseSchema> {
  return {
    meters: statuses.map(({ meter, allowance, period, ...status }) => ({
      key: meter.key,
      name: meter.name,
      unit: meter.unit,
      kind: meter.kind,
      used: status.used,
      held: status.held,
      limit: status.limit,
      remaining: status.remaining,
      policy: allowance.policy,
      rate_usd: nanosToDollars(unitRateNanos(allowance.price)),
      charge_usd: nanosToDollars(status.chargeNanos),
      resets_at: period && isoSeconds(period.end),
    })),
  };
}
