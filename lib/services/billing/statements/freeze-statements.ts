import { draftStatements } from '@/lib/domain/billing/draft-statements';
import { totalCentsOf } from '@/lib/domain/billing/statement';
import { closedThrough } from '@/lib/domain/periods/period';
import type { PeriodRecord } from '@/lib/domain/periods/timeline';
import type { Actor } from '@/lib/services/accounts/caller';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Context } from '@/lib/services/context';
import { readLastEntry } from '@/lib/services/metering/ledger/read-charges';
import { storePeriods } from '@/lib/services/metering/periods/store-periods';
import { readBillingFacts } from './read-billing-facts';

interface EarlyFreeze {
  /** An ended period that gets its statement even if it is not due, or had no usage. */
  period: PeriodRecord;
  /** Whether it takes no more usage. If it still does, that goes on the next statement. */
  close: boolean;
}

/**
 * Writes a statement for each period that is due, oldest first, under the lock that metering
 * takes: every accepted event is then on a statement, or will be on the next.
 */
export function freezeStatements(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  early?: EarlyFreeze,
): Promise<void> {
  return ctx.db.$transaction(async (tx) => {
    await lockOrganization(tx, organizationId);
    const now = ctx.clock.now();
    const facts = await readBillingFacts(ctx, tx, organizationId);
    const asked = early && (facts.periods.find(({ id }) => id === early.period.id) ?? early.period);
    const last = asked ?? facts.periods.findLast(({ end }) => end <= closedThrough(now));
    if (!last) return;
    const throughEntry = await readLastEntry(tx, organizationId);

    for (const { period, ...draft } of draftStatements(facts, last, early !== undefined)) {
      const month = period.id;
      await tx.statement.updateMany({
        where: { organizationId, status: 'carried', carriedTo: null, month: { lt: month } },
        data: { carriedTo: month },
      });
      await tx.statement.createMany({
        data: { ...draft, organizationId, month, carriedTo: null, finalizedAt: now, throughEntry },
      });
      if (period !== asked) continue;
      const after = { total_cents: totalCentsOf(draft) };
      await recordAudit(ctx, tx, {
        actor,
        organizationId,
        action: 'month.finalized',
        target: month,
        after,
      });
    }

    const closedAt = early?.close === false ? null : now;
    const open = [...facts.periods.filter(({ id }) => id < last.id), last].filter(
      (period) => period.closedAt === null,
    );
    await storePeriods(
      tx,
      open.map((period) => ({ ...period, organizationId, closedAt })),
    );
  });
}
