import { centsToNanos } from '@/lib/domain/money';
import { addMonthsTo } from '@/lib/domain/time';
import { readUnbilled } from '@/lib/services/billing/statements/read-unbilled';
import type { Context } from '@/lib/services/context';

/** By then, what was used on a renewal that was never paid is on a statement. */
const FORGONE_MONTHS = 3;

/**
 * What each organization owes for usage that is on no invoice yet, in cents. It is the total of
 * `readUnbilled`, for many at once. Those that owe nothing may be left out.
 * @param ids every organization when null
 */
export async function readExposure(
  ctx: Context,
  ids: string[] | null,
): Promise<Map<string, number>> {
  const rows = await ctx.db.$queryRaw<{ id: string; cents: number }[]>`
    SELECT organization_id AS id, sum(cents)::float8 AS cents FROM (
      SELECT c.organization_id, charge_nanos / ${centsToNanos(1)}::bigint AS cents FROM usage_counters c
      JOIN usage_periods p ON (p.organization_id, p.id) = (c.organization_id, bucket) WHERE charge_nanos > 0
      UNION ALL
      SELECT organization_id, (line->>'amountCents')::bigint FROM statements, jsonb_array_elements(lines) line
      WHERE lines @> '[{"kind": "unpaid_use"}]' AND line->>'kind' = 'unpaid_use'
      UNION ALL
      SELECT organization_id, interim_cents - usage_cents - carried_in_cents FROM statements
      WHERE status IN ('invoiced', 'external')
      UNION ALL
      SELECT organization_id, -amount_cents FROM interim_bills WHERE invoice_id IS NOT NULL
    ) owed WHERE ${ids}::text[] IS NULL OR organization_id = ANY(${ids}::text[])
    GROUP BY 1 HAVING sum(cents) <> 0`;
  const exposure = new Map(rows.map(({ id, cents }) => [id, cents]));

  // Until it is on a statement, only the rules can price that use.
  const forgone = await ctx.db.invoice.findMany({
    where: {
      forgone: true,
      organizationId: ids ? { in: ids } : undefined,
      periodEnd: { gt: addMonthsTo(ctx.clock.now(), -FORGONE_MONTHS) },
    },
    distinct: 'organizationId',
    select: { organizationId: true },
  });
  for (const { organizationId } of forgone) {
    exposure.set(organizationId, (await readUnbilled(ctx, organizationId)).totalCents);
  }
  return exposure;
}
