import { notFound } from '@/lib/domain/errors';
import { closedThrough, type PeriodId } from '@/lib/domain/periods/period';
import { Timeline, type PeriodRecord } from '@/lib/domain/periods/timeline';
import type { Transaction } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';

/** Oldest first. */
export async function readStoredPeriods(
  db: Transaction,
  organizationId: string,
): Promise<PeriodRecord[]> {
  const rows = await db.usagePeriod.findMany({
    where: { organizationId },
    omit: { organizationId: true },
    orderBy: { id: 'asc' },
  });
  return rows.map((row) => ({ ...row, interimCents: Number(row.interimCents) }));
}

/** All of an organization's periods, past and to come. */
export async function readTimeline(db: Transaction, organizationId: string): Promise<Timeline> {
  return new Timeline(await readStoredPeriods(db, organizationId));
}

/** @param id a period's id, or a month; the running period when left out */
export async function getPeriod(
  ctx: Context,
  organizationId: string,
  id?: PeriodId,
): Promise<PeriodRecord> {
  const timeline = await readTimeline(ctx.db, organizationId);
  const period = id === undefined ? timeline.at(ctx.clock.now()) : timeline.find(id);
  if (!period) throw notFound('period');
  return period;
}

/** The organizations with a period that takes no more usage, and has yet to be closed. */
export function findDueToClose(ctx: Context): Promise<{ id: string }[]> {
  return ctx.db.$queryRaw`
    SELECT DISTINCT organization_id AS id FROM usage_periods
    WHERE closed_at IS NULL AND ends_at <= ${closedThrough(ctx.clock.now())}`;
}

/** The next end of a period that is still open, among all organizations, after `after`. */
export async function findNextOpenEnd(ctx: Context, after: Date): Promise<Date | null> {
  const { _min } = await ctx.db.usagePeriod.aggregate({
    where: { closedAt: null, end: { gt: after } },
    _min: { end: true },
  });
  return _min.end;
}
