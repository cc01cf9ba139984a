import {
  admittedSchema,
  METERING_ACCESS,
  presentAdmitted,
  REFUSALS,
} from '@/lib/api/core/metering';
import { defineRoute } from '@/lib/api/define-route';
import { eventSchema } from '@/lib/services/metering/event-schema';
import { recordEvent } from '@/lib/services/metering/record-events';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/events',
  family: 'core',
  summary: 'Report usage',
  description: 'Decides and stores one event in one transaction, and answers after the commit.',
  access: METERING_ACCESS,
  metering: true,
  body: eventSchema,
  response: admittedSchema,
  errors: REFUSALS,
  handle: async ({ ctx, caller, organizationId, body }) =>
    presentAdmitted(body.id, await recordEvent(ctx, { caller, organizationId }, body)),
});
