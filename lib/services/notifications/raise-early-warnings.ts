import { activeMeters } from '@/lib/domain/catalog/lookup';
import { earlyWarnings } from '@/lib/domain/forecast/early-warnings';
import { asOfNow } from '@/lib/domain/metering/current-alerts';
import { DAY_MS } from '@/lib/domain/time';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { forecastFor } from '@/lib/services/insights/forecast/get-forecast';
import { readBook } from '@/lib/services/metering/read-book';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { recordAlerts } from '@/lib/services/metering/alerts/record-alerts';

/** Long enough to span a weekend. */
const ACTIVE_WITHIN_MS = 3 * DAY_MS;

export async function raiseEarlyWarnings(ctx: Context, stopping?: AbortSignal): Promise<void> {
  const failures: unknown[] = [];
  for (const { id } of await findActiveOrganizations(ctx)) {
    if (stopping?.aborted) break;
    await warnOrganization(ctx, id).catch((error: unknown) => failures.push(error));
  }
  if (failures.length > 0) {
    throw new Error(`${failures.length} organizations were not checked.`, { cause: failures[0] });
  }
}

/** An idle organization costs one probe of an index for each meter, and no forecast. */
async function findActiveOrganizations(ctx: Context): Promise<{ id: string }[]> {
  const now = ctx.clock.now();
  const since = new Date(now.getTime() - ACTIVE_WITHIN_MS);
  const meterKeys = activeMeters(await getCatalog(ctx)).map(({ key }) => key);
  return ctx.db.$queryRaw`
    SELECT o.id FROM organizations o, LATERAL (
      SELECT FROM usage_hours WHERE organization_id = o.id AND meter_key = ANY(${meterKeys}::text[])
        AND hour >= ${since.toISOString()}::timestamptz LIMIT 1) recent
    WHERE o.deleted_at IS NULL`;
}

async function warnOrganization(ctx: Context, organizationId: string): Promise<void> {
  const seen = await readBook(ctx, organizationId);
  // A period that has seen no usage yet gives no ground for a warning.
  const [counter] = seen.counters.all(seen.period.id);
  if (seen.suspended || !counter) return;
  const due = earlyWarnings(await forecastFor(ctx, seen));
  if (due.every((alert) => seen.hasRaised(alert))) return;

  // Metering waits for this lock, so the forecast is made first and only checked under it.
  await ctx.db.$transaction(async (tx) => {
    await lockOrganization(tx, organizationId);
    const book = await readBook(ctx, organizationId, tx);
    for (const alert of due) {
      if (asOfNow(book, { ...alert, lapsed: false })?.limit === alert.limit)
        book.raise(book.period, alert);
    }
    await recordAlerts(ctx, tx, [book]);
  });
}
