import { settleRequestSchema, settleResponseSchema } from '@/lib/api/core/holds';
import { METERING_ACCESS, presentAdmitted, presentVerdict } from '@/lib/api/core/metering';
import { defineRoute } from '@/lib/api/define-route';
import { idParamsSchema } from '@/lib/api/params';
import { excessEventId } from '@/lib/domain/metering/holds';
import { settleHold } from '@/lib/services/metering/holds';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/holds/{id}/settle',
  family: 'core',
  summary: 'Settle a hold',
  description:
    'Up to the held quantity always succeeds and frees the rest. Any excess is decided as a new event.',
  access: METERING_ACCESS,
  metering: true,
  params: idParamsSchema,
  body: settleRequestSchema,
  response: settleResponseSchema,
  errors: ['HOLD_CLOSED', 'IDEMPOTENCY_CONFLICT', 'INVALID_API_KEY'],
  async handle({ ctx, caller, organizationId, params: { id }, body }) {
    const settlement = {
      holdId: id,
      quantity: body.quantity,
      success: body.success ?? undefined,
      durationMs: body.duration_ms ?? undefined,
    };
    const settled = await settleHold(ctx, { caller, organizationId }, settlement, body);
    const excess = settled.excess && presentVerdict(excessEventId(id), settled.excess);
    return { ...presentAdmitted(id, settled), excess };
  },
});
