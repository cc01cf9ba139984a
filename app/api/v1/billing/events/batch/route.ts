import {
  batchRequestSchema,
  batchResponseSchema,
  METERING_ACCESS,
  presentBatch,
} from '@/lib/api/core/metering';
import { defineRoute } from '@/lib/api/define-route';
import { recordEvents } from '@/lib/services/metering/record-events';

export const POST = defineRoute({
  route: 'POST /api/v1/billing/events/batch',
  family: 'core',
  summary: 'Report up to 1,000 events',
  description: 'Events are decided in order, with one verdict each. A refusal affects no other.',
  access: METERING_ACCESS,
  metering: true,
  body: batchRequestSchema,
  response: batchResponseSchema,
  handle: async ({ ctx, caller, organizationId, body: { events } }) =>
    presentBatch(events, await recordEvents(ctx, { caller, organizationId }, events)),
});
