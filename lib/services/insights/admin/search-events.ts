import { invalidField } from '@/lib/domain/errors';
import { getOrCreate } from '@/lib/domain/records';
import {
  withOrganizationNames,
  type Named,
} from '@/lib/services/accounts/organizations/organization-names';
import type { Context } from '@/lib/services/context';
import { readEvents, type FoundEvent } from '@/lib/services/metering/voids/find-events';

export const MAX_EVENTS_FOUND = 25;

export type SearchedEvent = Named<FoundEvent & { organizationId: string }>;

interface EventSearch {
  id?: string;
  organizationId?: string;
}

/** The events with this id, which is unique only within an organization; or else one organization's latest. */
export async function searchEvents(ctx: Context, search: EventSearch): Promise<SearchedEvent[]> {
  const idsByOrganization = new Map<string, string[]>();
  for (const { organizationId, id } of await findKeys(ctx, search)) {
    getOrCreate(idsByOrganization, organizationId, () => []).push(id);
  }
  const found = [];
  for (const [organizationId, ids] of idsByOrganization) {
    const events = await readEvents(ctx.db, organizationId, ids);
    found.push(...events.map((event) => ({ ...event, organizationId })));
  }
  found.sort((a, b) => b.occurredAt.getTime() - a.occurredAt.getTime() || b.sequence - a.sequence);
  return withOrganizationNames(ctx, found);
}

async function findKeys(
  { db }: Context,
  { id, organizationId }: EventSearch,
): Promise<Required<EventSearch>[]> {
  if (organizationId !== undefined) {
    return db.usageEvent.findMany({
      where: { organizationId, id },
      orderBy: [{ occurredAt: 'desc' }, { sequence: 'desc' }],
      select: { organizationId: true, id: true },
      take: MAX_EVENTS_FOUND,
    });
  }
  if (id === undefined) throw invalidField('id', 'is needed, unless organization_id is given');
  // The ledger has no index by id alone, so this probes its key once for each organization.
  return db.$queryRaw`
    SELECT o.id AS "organizationId", event.id FROM organizations o,
      LATERAL (SELECT id FROM usage_events WHERE organization_id = o.id AND id = ${id} OFFSET 0) event
    LIMIT ${MAX_EVENTS_FOUND}`;
}
