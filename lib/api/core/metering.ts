import { z } from 'zod';
import { documentedAs } from '@/lib/api/openapi/json-schema';
import { POLICIES, METER_KINDS } from '@/lib/domain/catalog/types';
import type { ErrorCode } from '@/lib/domain/error-codes';
import { LIMITS } from '@/lib/domain/limits';
import type { Admitted, Verdict } from '@/lib/domain/metering/types';
import { nanosToDollars } from '@/lib/domain/money';
import { isoSeconds } from '@/lib/domain/period';
import { idSchema } from '@/lib/domain/text';
import { eventSchema, quantitySchema } from '@/lib/services/metering/event-schema';
import type { MeterStatus } from '@/lib/services/usage/list-meters';

export const METERING_ACCESS = { role: 'ingest', organizationOptional: true } as const;

export const REFUSALS: ErrorCode[] = [
  'INVALID_API_KEY',
  'BUDGET_HARD_CAP_HIT',
  'PLAN_QUOTA_EXCEEDED',
  'SUBSCRIPTION_REQUIRED',
  'IDEMPOTENCY_CONFLICT',
  'PERIOD_FINALIZED',
  'LIMIT_REACHED',
];

const limit = z.int().nullable().describe('Null is unlimited.');
const remaining = z.int().nullable().describe('What is neither used nor held. Null is unlimited.');

export const admittedSchema = z.object({
  id: z.string(),
  status: z.enum(['accepted', 'duplicate']),
  units: z.int().describe("Quantity × weight. For a duplicate, the first event's."),
  used: z.int(),
  limit,
  remaining,
  warning: z.string().optional(),
});

export function presentAdmitted(id: string, verdict: Admitted): z.infer<typeof admittedSchema> {
  const { status, units, used, limit, remaining, warning } = verdict;
  return { id, status, units, used, limit, remaining, warning };
}

const verdictSchema = z.union([
  admittedSchema,
  z.object({
    id: z.string().nullable().describe('Null when the event had no usable id.'),
    status: z.literal('refused'),
    error: z.object({
      code: z.string(),
      message: z.string(),
      details: z.record(z.string(), z.unknown()).optional(),
      retry_after: z.int().optional().describe('Seconds.'),
    }),
  }),
]);

export function presentVerdict(id: string | null, verdict: Verdict): z.infer<typeof verdictSchema> {
  if (verdict.status !== 'refused') return presentAdmitted(id ?? '', verdict);
  const { code, message, details, retryAfterSeconds } = verdict.problem;
  return {
    id,
    status: 'refused',
    error: { code, message, details, retry_after: retryAfterSeconds },
  };
}

export const batchRequestSchema = z.strictObject({
  organization_id: eventSchema.shape.organization_id,
  events: z
    .array(documentedAs(eventSchema))
    .max(LIMITS.batchEvents, `must hold at most ${LIMITS.batchEvents} events`)
    .describe('Events as for POST /api/v1/billing/events.'),
});

export const batchResponseSchema = z.object({
  accepted: z.int(),
  duplicate: z.int(),
  refused: z.int(),
  results: z.array(verdictSchema),
});

export function presentBatch(
  sent: unknown[],
  verdicts: Verdict[],
): z.infer<typeof batchResponseSchema> {
  const totals = { accepted: 0, duplicate: 0, refused: 0 };
  const results = verdicts.map((verdict, index) => {
    totals[verdict.status] += 1;
    const id = (sent[index] as { id?: unknown } | null)?.id;
    return presentVerdict(typeof id === 'string' ? id : null, verdict);
  });
  return { ...totals, results };
}

export const checkRequestSchema = eventSchema.partial({ id: true });

export const checkResponseSchema = z.object({
  allowed: z.boolean(),
  code: z.string().optional(),
  message: z.string().optional(),
  remaining: remaining.describe('What remains now, before this event. Null is unlimited.'),
  retry_after: z.int().optional().describe('Seconds.'),
  warning: z.string().optional(),
});

export function presentCheck(verdict: Verdict): z.infer<typeof checkResponseSchema> {
  if (verdict.status !== 'refused') {
    return { allowed: true, remaining: verdict.remaining, warning: verdict.warning };
  }
  const { problem, standing } = verdict;
  return {
    allowed: false,
    code: problem.code,
    message: problem.message,
    remaining: standing ? standing.remaining : 0,
    retry_after: problem.retryAfterSeconds,
  };
}

export const holdParamsSchema = z.object({ id: idSchema });

export const holdRequestSchema = eventSchema.omit({ timestamp: true }).extend({
  expires_in: z.int().min(1).max(LIMITS.holdSeconds).default(300).describe('Seconds.'),
});

export const holdResponseSchema = admittedSchema.extend({
  organization_id: z.string(),
  expires_at: z.iso.datetime(),
});

export function presentHold(
  id: string,
  hold: Admitted & { organizationId: string },
): z.infer<typeof holdResponseSchema> {
  const expires_at = isoSeconds(hold.expiresAt as Date);
  return { ...presentAdmitted(id, hold), organization_id: hold.organizationId, expires_at };
}

export const settleRequestSchema = eventSchema
  .pick({ organization_id: true, api_key: true, success: true, duration_ms: true })
  .extend({ quantity: quantitySchema.min(0, 'must not be negative') });

export const settleResponseSchema = admittedSchema.extend({
  excess: verdictSchema.optional().describe('The verdict on what went beyond the hold.'),
});

export const metersResponseSchema = z.object({
  meters: z.array(
    z.object({
      key: z.string(),
      name: z.string(),
      unit: z.string(),
      kind: z.enum(METER_KINDS),
      used: z.int(),
      held: z.int(),
      limit,
      remaining,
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
      rate_usd: nanosToDollars(allowance.rateNanos),
      charge_usd: nanosToDollars(status.chargeNanos),
      resets_at: period && isoSeconds(period.end),
    })),
  };
}
