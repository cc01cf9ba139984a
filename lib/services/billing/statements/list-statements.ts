import {
  totalCentsOf,
  type StatementLine,
  type StatementStatus,
} from '@/lib/domain/billing/statement';
import type { Month } from '@/lib/domain/time';
import type { Statement } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';

export interface StatementView {
  month: Month;
  status: StatementStatus;
  lines: StatementLine[];
  usageCents: number;
  carriedInCents: number;
  totalCents: number;
  /** The month whose statement took over a total that was too small to charge. */
  carriedTo: Month | null;
  invoiceId: string | null;
  finalizedAt: Date;
}

/** Newest first. A month with no usage has no statement, unless an admin finalized it. */
export async function listStatements(
  ctx: Context,
  organizationId: string,
  { limit = 24, before }: { limit?: number; before?: Month } = {},
): Promise<StatementView[]> {
  const rows = await ctx.db.statement.findMany({
    where: { organizationId, month: { lt: before } },
    orderBy: { month: 'desc' },
    take: limit,
  });
  return rows.map(toStatementView);
}

export function toStatementView(row: Statement): StatementView {
  return {
    month: row.month,
    status: row.status,
    lines: row.lines as StatementLine[],
    usageCents: Number(row.usageCents),
    carriedInCents: Number(row.carriedInCents),
    totalCents: totalCentsOf(row),
    carriedTo: row.carriedTo,
    invoiceId: row.invoiceId,
    finalizedAt: row.finalizedAt,
  };
}
