import { z } from 'zod';
import { eventQuerySchema, foundEventSchema, presentEvent } from '@/lib/api/admin/events';
import { defineRoute } from '@/lib/api/define-route';
import { MAX_EVENTS_FOUND, searchEvents } from '@/lib/services/insights/admin/search-events';

export const GET = defineRoute({
  route: 'GET /api/v1/admin/events',
  family: 'admin',
  summary: 'Find an event by its id',
  description: `Several organizations may have used one id. At most ${MAX_EVENTS_FOUND} events are listed, newest first.`,
  access: 'admin',
  query: eventQuerySchema,
  response: z.object({ events: z.array(foundEventSchema) }),
  async handle({ ctx, query: { id, organization_id } }) {
    const events = await searchEvents(ctx, { id, organizationId: organization_id });
    return { events: events.map(presentEvent) };
  },
});
