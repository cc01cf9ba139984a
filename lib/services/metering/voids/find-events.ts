import { latestUsageAt } from '@/lib/domain/metering/holds';
import type { LedgerEvent } from '@/lib/domain/metering/types';
import type { Transaction } from '@/lib/infra/database/types';
import { readNanos, type AsJson } from '@/lib/services/metering/ledger/rows';

/** Few enough that a page holds the lock, and the event loop, for milliseconds. */
const SCAN_EVENTS = 500;

/** Events must match every field that is given. */
export interface EventFilter {
  importId?: string;
  meterKey?: string;
  operation?: string;
  from?: Date;
  /** Not itself included. */
  to?: Date;
}

export interface FoundEvent extends LedgerEvent {
  sequence: number;
  /** Whether the first release stored it, with no period or stretch. */
  released: boolean;
  recordedAt: Date;
  void: { reason: string; voidedAt: Date } | null;
}

type FoundRow = AsJson<Omit<FoundEvent, 'void'>> & {
  reason: string | null;
  voidedAt: string | null;
};

export async function readEvents(
  db: Transaction,
  organizationId: string,
  ids: string[],
): Promise<FoundEvent[]> {
  const [{ events }] = await db.$queryRaw<[{ events: string | null }]>`
    SELECT json_agg(event)::text AS events FROM unnest(${ids}::text[]) wanted, LATERAL (
      SELECT id, sequence, meter_key AS "meterKey", operation, quantity, units, billed_units AS "billedUnits",
        charge_nanos::text AS "chargeNanos", coalesce(waived_nanos, 0)::text AS "waivedNanos",
        coalesce(period_id, to_char(occurred_at, 'YYYY-MM')) AS "periodId", period_id IS NULL AS released, stretch,
        occurred_at AS "occurredAt", recorded_at AS "recordedAt", timestamped, mode, api_key_id AS "apiKeyId",
        import_id AS "importId", success, duration_ms AS "durationMs", reason, voided_at AS "voidedAt"
      FROM usage_events LEFT JOIN LATERAL (
        SELECT reason, voided_at FROM usage_voids WHERE organization_id = ${organizationId} AND event_id = wanted OFFSET 0) v ON true
      WHERE organization_id = ${organizationId} AND id = wanted OFFSET 0) event`;
  return (JSON.parse(events ?? '[]') as FoundRow[]).map(({ reason, voidedAt, ...row }) => ({
    ...readNanos(row),
    occurredAt: new Date(row.occurredAt),
    recordedAt: new Date(row.recordedAt),
    void: reason === null || voidedAt === null ? null : { reason, voidedAt: new Date(voidedAt) },
  }));
}

/**
 * The ids of the matching events that were stored by `startedAt`, a page at a time. Each query
 * looks at a bounded number of events, however few of them match.
 */
export async function* scanEvents(
  db: Transaction,
  organizationId: string,
  { importId, meterKey, operation, from, to }: EventFilter,
  startedAt: Date,
): AsyncGenerator<string[]> {
  let after = { at: from ?? new Date(0), sequence: 0n };
  for (;;) {
    const [page] = await db.$queryRaw<
      [{ ids: string[] | null; seen: number; at: Date; sequence: bigint }]
    >`
      SELECT count(*)::int AS seen, max(occurred_at) AS at,
        (array_agg(sequence ORDER BY occurred_at DESC, sequence DESC))[1] AS sequence,
        array_agg(id) FILTER (WHERE recorded_at <= ${startedAt}
          AND meter_key = coalesce(${meterKey ?? null}, meter_key)
          AND operation = coalesce(${operation ?? null}, operation)
          AND (${importId ?? null}::text IS NULL OR import_id = ${importId ?? null})) AS ids
      FROM (
        SELECT * FROM usage_events WHERE organization_id = ${organizationId}
          AND (occurred_at, sequence) > (${after.at}::timestamptz, ${after.sequence}::bigint)
          AND occurred_at < coalesce(${to ?? null}::timestamptz, 'infinity') AND occurred_at <= ${latestUsageAt(startedAt)}
        ORDER BY occurred_at, sequence LIMIT ${SCAN_EVENTS}) page`;
    if (page.ids) yield page.ids;
    if (page.seen < SCAN_EVENTS) return;
    after = page;
  }
}
