import type { Entry } from '@/lib/domain/metering/counters';
import { rearmAlerts } from '@/lib/domain/metering/raise-alerts';
import { NO_USAGE, sumByDay, sumByHour, type DayTotal } from '@/lib/domain/metering/rollups';
import { shareOutCredit, type DayCharge } from '@/lib/domain/metering/voids';
import { getOrCreate } from '@/lib/domain/records';
import type { Transaction } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';
import { recordAlerts } from '@/lib/services/metering/alerts/record-alerts';
import { writeLedger } from '@/lib/services/metering/ledger/write-ledger';
import { keepRunningPeriod } from '@/lib/services/metering/periods/store-periods';
import { readBook } from '@/lib/services/metering/read-book';
import type { FoundEvent } from './find-events';
import type { VoidDraft } from './void-draft';

/** Writes a finished draft. The caller holds the organization's lock. */
export async function storeVoid(
  ctx: Context,
  tx: Transaction,
  { organizationId, reason }: Record<'organizationId' | 'reason', string>,
  { counters }: VoidDraft,
  events: FoundEvent[],
): Promise<void> {
  const now = ctx.clock.now();
  await tx.$executeRaw`
    INSERT INTO usage_voids (organization_id, event_id, reason, voided_at)
    SELECT ${organizationId}, unnest(${events.map(({ id }) => id)}::text[]), ${reason}, ${now}`;

  const sent = sumByDay(events);
  const days = new Map(sent.map((row) => [keyOf(row), withoutFacts(row)]));
  const shared = new Map<Entry, DayCharge[]>();
  for (const entries of groupCredits(counters.entries)) {
    const [first] = entries as [Entry];
    const { periodId, meterKey } = first;
    const own = sent.filter((row) => row.periodId === periodId && row.meterKey === meterKey);
    const credit = {
      billedUnits: entries.reduce((sum, { billedUnits }) => sum - billedUnits, 0),
      chargeNanos: entries.reduce((sum, { chargeNanos }) => sum - chargeNanos, 0n),
    };
    const shares = shareOutCredit(credit, await readDayCharges(tx, organizationId, first), own);
    shared.set(first, shares);
    for (const share of shares) {
      const row = { ...NO_USAGE, periodId, meterKey, ...share };
      Object.assign(
        getOrCreate(days, keyOf(row), () => row),
        share,
      );
    }
  }

  const owned = <Row>(rows: Iterable<Row>): (Row & { organizationId: string })[] =>
    [...rows].map((row) => ({ organizationId, ...row }));
  await writeLedger(tx, now, {
    events: [],
    owners: [],
    entries: owned(counters.entries.map((entry) => ({ ...entry, shares: shared.get(entry) }))),
    counters: owned(counters.changed),
    days: owned(days.values()),
    hours: owned(sumByHour(events).map((row) => ({ ...row, units: -row.units }))),
  });
  // Credit for a period that has its statement waits for this one's.
  if (shared.size > 0) await keepRunningPeriod(ctx, tx, organizationId);

  const book = await readBook(ctx, organizationId, tx);
  rearmAlerts(book);
  await recordAlerts(ctx, tx, [book]);
}

function keyOf({ periodId, day, meterKey, apiKeyId, operation }: DayTotal): string {
  return `${periodId} ${day} ${meterKey} ${apiKeyId} ${operation}`;
}

/** What a row loses of its counts. Its billed units and charge go by the shares. */
function withoutFacts(row: DayTotal): DayTotal {
  return {
    ...row,
    ...NO_USAGE,
    events: -row.events,
    quantity: -row.quantity,
    units: -row.units,
    failedQuantity: -row.failedQuantity,
    timedEvents: -row.timedEvents,
    durationMs: -row.durationMs,
  };
}

/** The entries that take back billed units, for each counter and period. */
function groupCredits(entries: Entry[]): Iterable<Entry[]> {
  const groups = new Map<string, Entry[]>();
  for (const entry of entries) {
    if (entry.cause !== 'void' || entry.billedUnits === 0) continue;
    getOrCreate(groups, `${entry.periodId} ${entry.bucket} ${entry.meterKey}`, () => []).push(
      entry,
    );
  }
  return groups.values();
}

function readDayCharges(
  tx: Transaction,
  organizationId: string,
  { periodId, bucket, meterKey }: Entry,
): Promise<DayCharge[]> {
  return tx.$queryRaw`
    SELECT day::text, operation, api_key_id AS "apiKeyId", billed_units::float8 AS "billedUnits", charge_nanos AS "chargeNanos"
    FROM usage_days WHERE organization_id = ${organizationId} AND meter_key = ${meterKey} AND period_id = ${periodId}
      AND day = coalesce(${bucket === periodId ? null : bucket}::date, day) AND (billed_units > 0 OR charge_nanos > 0)
    ORDER BY 1, 2, 3`;
}
