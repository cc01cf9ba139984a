import { readLines, totalCentsOf, type Statement } from '@/lib/domain/billing/statement';
import type { PeriodId } from '@/lib/domain/periods/period';
import type { Prisma, Transaction } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';
import { readStoredPeriods } from '@/lib/services/metering/periods/read-periods';

export interface StatementView extends Statement {
  totalCents: number;
  invoiceId: string | null;
  finalizedAt: Date;
  /** The last of the ledger's entries that it knew of. */
  throughEntry: bigint;
}

/** Newest first. A period with no usage has no statement, unless an admin finalized it. */
export function listStatements(
  ctx: Context,
  organizationId: string,
  { pageSize = 24, before }: { pageSize?: number; before?: PeriodId } = {},
): Promise<StatementView[]> {
  return readStatements(ctx.db, organizationId, { month: { lt: before } }, pageSize);
}

/** Newest first. */
export async function readStatements(
  db: Transaction,
  organizationId: string,
  where: Prisma.StatementWhereInput = {},
  take?: number,
): Promise<StatementView[]> {
  const rows = await db.statement.findMany({
    where: { ...where, organizationId },
    orderBy: { month: 'desc' },
    take,
  });
  const periods = rows.length > 0 ? await readStoredPeriods(db, organizationId) : [];
  return rows.map((row) => {
    const period = periods.find(({ id }) => id === row.month);
    if (!period) throw new Error(`The statement ${row.month} of ${organizationId} has no period.`);
    return {
      period: { id: period.id, start: period.start, end: period.end },
      status: row.status,
      lines: readLines(row.lines, period),
      usageCents: Number(row.usageCents),
      carriedInCents: Number(row.carriedInCents),
      interimCents: Number(row.interimCents),
      totalCents: totalCentsOf(row),
      carriedTo: row.carriedTo,
      invoiceId: row.invoiceId,
      finalizedAt: row.finalizedAt,
      throughEntry: row.throughEntry,
    };
  });
}
