import { stringify } from 'csv-stringify/sync';
import { makeInert } from '@/lib/domain/csv/inert-text';
import { latestUsageAt } from '@/lib/domain/metering/holds';
import type { PeriodId, UsagePeriod } from '@/lib/domain/periods/period';
import type { Context } from '@/lib/services/context';
import { repricingAfterVoids, type Placed } from './reprice-export';

const PAGE_EVENTS = 2000;

/** Each is a column that an import reads, or leaves alone because it works it out anew. */
const COLUMNS = [
  'id',
  'timestamp',
  'meter',
  'operation',
  'quantity',
  'organization_id',
  'units',
  'billed_units',
  'charge_usd',
  'event_mode',
  'api_key_id',
  'success',
  'duration_ms',
] as const;

/** Some proxies turn a broken connection into a clean end, so the file itself must say so too. */
const INCOMPLETE = 'INCOMPLETE: the export failed here. Download it again.\r\n';

type ExportedEvent = Record<(typeof COLUMNS)[number] | 'sequence', string> & Placed;

/**
 * A period's events on every meter as CSV, oldest first and without the voided ones.
 * Each page is one short query, made only when the last has
 * been taken, so a slow reader holds no connection. Every event acknowledged before the call is in
 * it once. A failure before the first page rejects, and a later one makes the iteration throw.
 */
export async function exportEvents(
  ctx: Context,
  organizationId: string,
  period: UsagePeriod,
): Promise<AsyncGenerator<string>> {
  // An event dated minutes ahead stays in its period, should that be cut short meanwhile.
  const [start, end] = [period.start, latestUsageAt(period.end)];
  // Ending at what is now the last event keeps a slow reader from chasing live traffic for ever.
  const last = await ctx.db.usageEvent.findFirst({
    where: { organizationId, occurredAt: { gte: start, lt: end } },
    orderBy: { occurredAt: 'desc' },
    select: { occurredAt: true },
  });

  const reprice = await repricingAfterVoids(ctx, organizationId, period);
  return (async function* () {
    yield toCsv([[...COLUMNS]]);
    if (!last) return;
    let after: Cursor | undefined = { timestamp: start.toISOString(), sequence: '0' };
    while (after) {
      let page: ExportedEvent[];
      try {
        page = await readPage(ctx, organizationId, period.id, after, last.occurredAt);
      } catch (error) {
        ctx.log.warn(
          { err: error, organizationId, period: period.id },
          'An export failed part of the way.',
        );
        yield INCOMPLETE;
        throw error;
      }
      yield toCsv(page.map((event) => cellsOf({ ...event, ...reprice(event) })));
      after = page[PAGE_EVENTS - 1];
    }
  })();
}

type Cursor = Pick<ExportedEvent, 'timestamp' | 'sequence'>;

/** As one JSON text, which costs far less than having the driver convert each value. */
async function readPage(
  ctx: Context,
  organizationId: string,
  periodId: PeriodId,
  after: Cursor,
  until: Date,
): Promise<ExportedEvent[]> {
  const [{ events }] = await ctx.db.$queryRaw<[{ events: string | null }]>`
    SELECT json_agg(event ORDER BY "timestamp", sequence::bigint)::text AS events FROM (
      SELECT id, to_char(occurred_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"') AS "timestamp",
        meter_key AS meter, operation, quantity::text, organization_id, units::text,
        billed_units::text, trim_scale(charge_nanos * 0.000000001)::text AS charge_usd,
        mode AS event_mode, api_key_id, success::text, duration_ms::text, sequence::text,
        stretch, period_id IS NULL AS released
      FROM usage_events e
      WHERE organization_id = ${organizationId}
        AND (occurred_at, sequence) > (${after.timestamp}::timestamptz, ${after.sequence}::bigint)
        AND occurred_at <= ${until.toISOString()}::timestamptz
      AND coalesce(period_id, to_char(occurred_at AT TIME ZONE 'UTC', 'YYYY-MM')) = ${periodId}
        AND NOT EXISTS (SELECT FROM usage_voids WHERE organization_id = ${organizationId} AND event_id = e.id OFFSET 0)
      ORDER BY e.occurred_at, e.sequence
      LIMIT ${PAGE_EVENTS}
    ) event`;
  return JSON.parse(events ?? '[]') as ExportedEvent[];
}

function cellsOf(event: ExportedEvent): string[] {
  const inert = {
    ...event,
    id: makeInert(event.id),
    operation: makeInert(event.operation),
    organization_id: makeInert(event.organization_id),
  };
  return COLUMNS.map((column) => inert[column]);
}

function toCsv(rows: string[][]): string {
  return stringify(rows, { record_delimiter: '\r\n', quoted_match: /[\r\n;\t]/ });
}
