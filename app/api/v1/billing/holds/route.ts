import { holdRequestSchema, holdResponseSchema, presentHold } from '@/lib/api/core/holds';
import { METERING_ACCESS, REFUSALS } from '@/lib/api/core/metering';
import { defineRoute } from '@/lib/api/define-route';
import { placeHold } from '@/lib/services/metering/holds';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/holds',
  family: 'core',
  summary: 'Reserve units for work whose cost is known only afterwards',
  description: 'The units count against the quota and the cap until settled, released or expired.',
  access: METERING_ACCESS,
  metering: true,
  body: holdRequestSchema,
  response: holdResponseSchema,
  errors: [...REFUSALS, 'HOLD_CLOSED'],
  handle: async ({ ctx, caller, organizationId, body }) =>
    presentHold(body.id, await placeHold(ctx, { caller, organizationId }, body, body.expires_in)),
});
