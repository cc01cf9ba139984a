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
  description:
    'Events are decided in order, with one verdict each. A refusal affects no other. With the ' +
    'service key and the header `Prefer: partial-results`, an organization that is held up delays ' +
    'no other: its events come back with `SERVICE_UNAVAILABLE`, and must be sent again.',
  access: METERING_ACCESS,
  metering: true,
  body: batchRequestSchema,
  response: batchResponseSchema,
  async handle({ ctx, request, caller, organizationId, body: { events } }) {
    // Only on request: a caller that takes every refusal as final would lose those events.
    const partial =
      caller.type === 'service' && /\bpartial-results\b/i.test(request.headers.get('prefer') ?? '');
    const verdicts = await recordEvents(ctx, { caller, organizationId }, events, { partial });
    return presentBatch(events, verdicts);
  },
});
