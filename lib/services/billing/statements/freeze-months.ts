import {
  statementLines,
  statusAtClose,
  sumCents,
  totalCentsOf,
} from '@/lib/domain/billing/statement';
import { addMonths, monthOf, oldestOpenMonth, type Month } from '@/lib/domain/time';
import { newId } from '@/lib/infra/ids';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { readUnclosedMonths } from './read-unclosed-months';

/**
 * Writes a statement for each month that is due, oldest first, under the lock that metering takes:
 * every accepted event is then either on its month's statement or refused.
 * @param through an ended month to finalize even if it is not due, or had no usage
 */
export function freezeMonths(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  through?: Month,
): Promise<void> {
  return ctx.db.$transaction(async (tx) => {
    const { createdAt } = await lockOrganization(tx, organizationId);
    const now = ctx.clock.now();
    const catalog = await getCatalog(ctx, tx);
    const before = through ? addMonths(through, 1) : oldestOpenMonth(now);
    const months = await readUnclosedMonths(tx, organizationId, before);
    if (through && !(await tx.statement.count({ where: { organizationId, month: through } }))) {
      months.set(through, months.get(through) ?? []);
    }

    for (const [month, counters] of months) {
      const lines = statementLines(catalog, counters);
      const usageCents = sumCents(lines);
      // Imported history, from before the organization was here.
      if (month !== through && month < monthOf(createdAt) && usageCents === 0) continue;

      const waiting = {
        organizationId,
        status: 'carried' as const,
        carriedTo: null,
        month: { lt: month },
      };
      const carriedInCents = totalCentsOf(...(await tx.statement.findMany({ where: waiting })));
      if (carriedInCents > 0) {
        await tx.statement.updateMany({ where: waiting, data: { carriedTo: month } });
      }
      const totalCents = totalCentsOf({ usageCents, carriedInCents });
      const status = statusAtClose(totalCents, ctx.stripe !== undefined);
      await tx.statement.createMany({
        data: {
          organizationId,
          month,
          status,
          lines,
          usageCents,
          carriedInCents,
          finalizedAt: now,
        },
      });
      if (month === through) {
        const entry = {
          action: 'month.finalized',
          target: month,
          after: { total_cents: totalCents },
        };
        await recordAudit(ctx, tx, { actor, organizationId, ...entry });
      }
    }

    if (through) return;
    await tx.$executeRaw`
      INSERT INTO billing_accounts (organization_id, idempotency_seed, closed_before)
      VALUES (${organizationId}, ${newId('seed')}, ${before})
      ON CONFLICT (organization_id) DO UPDATE SET closed_before = excluded.closed_before`;
  });
}
