import { z } from 'zod';
import { defineRoute } from '@/lib/api/define-route';
import { idParamsSchema } from '@/lib/api/params';
import { releaseHold } from '@/lib/services/metering/holds';

export const DELETE = defineRoute({
  route: 'DELETE /api/v1/billing/holds/{id}',
  family: 'core',
  summary: 'Release a hold',
  access: { role: 'ingest' },
  metering: true,
  params: idParamsSchema,
  response: z.object({ id: z.string(), status: z.literal('released') }),
  errors: ['HOLD_CLOSED'],
  async handle({ ctx, caller, organizationId, params: { id } }) {
    await releaseHold(ctx, { caller, organizationId }, id);
    return { id, status: 'released' as const };
  },
});
