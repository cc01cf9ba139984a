import { z } from 'zod';
import { documentedAs } from '@/lib/api/openapi/json-schema';
import type { ErrorCode } from '@/lib/domain/error-codes';
import { BOUNDS } from '@/lib/domain/bounds';
import type { Admitted, Verdict } from '@/lib/domain/metering/types';
import { nanosToDecimal } from '@/lib/domain/money';
import { eventSchema } from '@/lib/services/metering/event-schema';

export const METERING_ACCESS = { role: 'ingest', organizationOptional: true } as const;

export const REFUSALS: ErrorCode[] = [
  'INVALID_API_KEY',
  'BUDGET_HARD_CAP_HIT',
  'SPEND_LIMIT_REACHED',
  'PAYMENT_REQUIRED',
  'PLAN_QUOTA_EXCEEDED',
  'SUBSCRIPTION_REQUIRED',
  'IDEMPOTENCY_CONFLICT',
  'PERIOD_FINALIZED',
  'LIMIT_REACHED',
];

export const roomFields = {
  limit: z.int().nullable().describe('Null is unlimited.'),
  remaining: z.int().nullable().describe('What is neither used nor held. Null is unlimited.'),
};

export const admittedSchema = z.object({
  id: z.string(),
  status: z.enum(['accepted', 'duplicate']),
  units: z.int().describe("Quantity × weight. For a duplicate, the first event's."),
  used: z.int(),
  ...roomFields,
  charge: z.string().describe("Exact decimal dollars. For a duplicate, the first event's."),
  waived: z.string().optional().describe('What it was worth past the cap, which is not billed.'),
  organization_id: z.string(),
  mode: z.enum(['live', 'test', 'history']),
  voided: z.literal(true).optional().describe('On a duplicate of an event that has been voided.'),
  warning: z.string().optional(),
});

export function presentAdmitted(id: string, verdict: Admitted): z.infer<typeof admittedSchema> {
  const { status, units, used, limit, remaining, warning } = verdict;
  return {
    id,
    status,
    units,
    used,
    limit,
    remaining,
    charge: nanosToDecimal(verdict.chargeNanos),
    waived: verdict.waivedNanos === 0n ? undefined : nanosToDecimal(verdict.waivedNanos),
    organization_id: verdict.organizationId,
    mode: verdict.mode,
    voided: verdict.voided || undefined,
    warning,
  };
}

export const verdictSchema = z.union([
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
    .max(BOUNDS.batchEvents, `must hold at most ${BOUNDS.batchEvents} events`)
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
  charge: z
    .string()
    .optional()
    .describe('What an allowed event would cost, in exact decimal dollars.'),
  code: z.string().optional(),
  message: z.string().optional(),
  remaining: roomFields.remaining.describe(
    'What remains now, before this event. Null is unlimited.',
  ),
  retry_after: z.int().optional().describe('Seconds.'),
  warning: z.string().optional(),
});

export function presentCheck(verdict: Verdict): z.infer<typeof checkResponseSchema> {
  if (verdict.status !== 'refused') {
    const { remaining, warning, chargeNanos } = verdict;
    return { allowed: true, charge: nanosToDecimal(chargeNanos), remaining, warning };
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
