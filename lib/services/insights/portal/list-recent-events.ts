import { requireMeter } from '@/lib/domain/catalog/lookup';
import type { Meter } from '@/lib/domain/catalog/types';
import type { EventMode } from '@/lib/domain/metering/types';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';

const COUNT = 10;

export interface RecentEvent {
  id: string;
  meter: Meter;
  operation: string;
  units: number;
  chargeNanos: bigint;
  mode: EventMode;
  occurredAt: Date;
  voided: boolean;
}

/** Newest first. */
export async function listRecentEvents(
  ctx: Context,
  organizationId: string,
): Promise<RecentEvent[]> {
  const events = await ctx.db.usageEvent.findMany({
    where: { organizationId },
    orderBy: [{ occurredAt: 'desc' }, { sequence: 'desc' }],
    take: COUNT,
  });
  const voids = await ctx.db.usageVoid.findMany({
    where: { organizationId, eventId: { in: events.map(({ id }) => id) } },
  });
  const catalog = await getCatalog(ctx);
  return events.map((event) => ({
    ...event,
    meter: requireMeter(catalog, event.meterKey),
    units: Number(event.units),
    voided: voids.some(({ eventId }) => eventId === event.id),
  }));
}
