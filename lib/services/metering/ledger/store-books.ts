import type { LedgerEvent } from '@/lib/domain/metering/types';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { sumByDay, sumByHour } from '@/lib/domain/metering/rollups';
import type { Transaction } from '@/lib/infra/database/types';
import { enqueue } from '@/lib/infra/jobs';
import type { Context } from '@/lib/services/context';
import type { OrganizationJob } from '@/lib/services/define-job';
import { recordAlerts } from '@/lib/services/metering/alerts/record-alerts';
import { storePeriods } from '@/lib/services/metering/periods/store-periods';
import { writeLedger } from './write-ledger';

/** Billing runs it. */
export const BILL_INTERIM: OrganizationJob = { name: 'bill-interim' };

type Books = Map<string, UsageBook>;

/** Writes what the books' commands changed. The caller holds their locks. */
export async function storeBooks(
  ctx: Context,
  tx: Transaction,
  books: Books,
  now: Date,
): Promise<void> {
  const all = [...books.values()];
  // Not `flatMap`, which is many times slower.
  const events: LedgerEvent[] = [];
  const owners: string[] = [];
  for (const { organizationId, changes } of all) {
    for (const event of changes.events) {
      events.push(event);
      owners.push(organizationId);
    }
  }
  if (events.length > 0) {
    await writeLedger(tx, now, {
      events,
      owners,
      entries: rowsOf(books, ({ counters }) => counters.entries),
      counters: rowsOf(books, ({ counters }) => counters.changed),
      days: rowsOf(books, ({ changes }) => sumByDay(changes.events)),
      hours: rowsOf(books, ({ changes }) => sumByHour(changes.events)),
    });
  }
  await storePeriods(
    tx,
    rowsOf(books, ({ changes }) => changes.periods),
  );
  await storeHolds(tx, books);
  await storeRateWindows(tx, books);
  const operations = rowsOf(books, ({ changes }) => changes.operations);
  if (operations.length > 0)
    await tx.usageOperation.createMany({ data: operations, skipDuplicates: true });
  await recordAlerts(ctx, tx, all);
  for (const { organizationId, changes } of all) {
    if (changes.interimDue && ctx.stripe) await enqueue(tx, BILL_INTERIM, { organizationId });
  }
}

function rowsOf<Row>(
  books: Books,
  pick: (book: UsageBook) => Iterable<Row>,
): (Row & { organizationId: string })[] {
  const rows = [];
  for (const [organizationId, book] of books) {
    for (const row of pick(book)) rows.push({ organizationId, ...row });
  }
  return rows;
}

async function storeHolds(tx: Transaction, books: Books): Promise<void> {
  const holds = rowsOf(books, ({ changes }) => changes.holds);
  if (holds.length === 0) return;
  await tx.$executeRaw`
    INSERT INTO holds (organization_id, id, meter_key, operation, quantity, weight, mode,
      api_key_id, cap_cents, by_operator, "placing", status, settled_quantity, expires_at)
    SELECT * FROM json_to_recordset(${JSON.stringify(holds)}::json) AS given(
      "organizationId" text, id text, "meterKey" text, operation text, quantity bigint, weight int,
      mode event_mode, "apiKeyId" text, "capCents" bigint, "byOperator" boolean, "placing" jsonb,
      status hold_status, "settledQuantity" bigint, "expiresAt" timestamptz)
    ON CONFLICT (organization_id, id) DO UPDATE SET
      status = excluded.status, settled_quantity = excluded.settled_quantity`;
}

async function storeRateWindows(tx: Transaction, books: Books): Promise<void> {
  const windows = rowsOf(books, ({ changes }) => changes.rateWindows.values());
  if (windows.length === 0) return;
  await tx.$executeRaw`
    INSERT INTO rate_windows (organization_id, meter_key, last_at, minute_units, hour_units)
    SELECT * FROM json_to_recordset(${JSON.stringify(windows)}::json) AS given(
      "organizationId" text, "meterKey" text, "lastAt" timestamptz, "minuteUnits" bigint, "hourUnits" bigint)
    ON CONFLICT (organization_id, meter_key) DO UPDATE SET
      last_at = excluded.last_at, minute_units = excluded.minute_units, hour_units = excluded.hour_units`;
}
