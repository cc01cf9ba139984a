import type { PeriodRecord } from '@/lib/domain/periods/timeline';
import type { Transaction } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';
import { readTimeline } from './read-periods';

/** The caller holds the organizations' locks. */
export async function storePeriods(
  tx: Transaction,
  periods: (PeriodRecord & { organizationId: string })[],
): Promise<void> {
  if (periods.length === 0) return;
  await tx.$executeRaw`
    INSERT INTO usage_periods (organization_id, id, starts_at, ends_at, anchor, closed_at, interim_cents)
    SELECT * FROM json_to_recordset(${JSON.stringify(periods)}::json) AS given(
      "organizationId" text, id text, start timestamptz, "end" timestamptz, anchor timestamptz,
      "closedAt" timestamptz, "interimCents" bigint)
    ON CONFLICT (organization_id, id) DO UPDATE SET ends_at = excluded.ends_at, anchor = excluded.anchor,
      closed_at = excluded.closed_at, interim_cents = excluded.interim_cents`;
}

/** Has the sweep close the running period when its time comes, and so make its statement. */
export async function keepRunningPeriod(
  ctx: Context,
  tx: Transaction,
  organizationId: string,
): Promise<void> {
  const timeline = await readTimeline(tx, organizationId);
  const period = timeline.at(ctx.clock.now());
  if (!timeline.isStored(period)) await storePeriods(tx, [{ organizationId, ...period }]);
}
