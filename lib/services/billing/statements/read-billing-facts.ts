import type { BillingFacts } from '@/lib/domain/billing/draft-statements';
import type { PeriodRecord } from '@/lib/domain/periods/timeline';
import type { Transaction } from '@/lib/infra/database/types';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { readIncludedUse, readPeriodCharges } from '@/lib/services/metering/ledger/read-charges';
import { readStoredPeriods } from '@/lib/services/metering/periods/read-periods';
import { readStatements } from './list-statements';

interface StoredFacts extends BillingFacts {
  periods: PeriodRecord[];
  interimBills: (BillingFacts['interimBills'][number] & { invoiceId: string | null })[];
}

export async function readBillingFacts(
  ctx: Context,
  db: Transaction,
  organizationId: string,
): Promise<StoredFacts> {
  const forgone = [];
  const renewals = await db.invoice.findMany({
    where: { organizationId, forgone: true },
    orderBy: { sequence: 'asc' },
  });
  for (const { id, periodStart, totalCents } of renewals) {
    const use = await readIncludedUse(db, organizationId, periodStart);
    forgone.push({ invoiceId: id, start: periodStart, feeCents: Number(totalCents), use });
  }
  const interimBills = await db.interimBill.findMany({ where: { organizationId } });
  return {
    catalog: await getCatalog(ctx, db),
    createdAt: (await getOrganization(db, organizationId)).createdAt,
    takesPayments: ctx.stripe !== undefined,
    periods: await readStoredPeriods(db, organizationId),
    charges: await readPeriodCharges(db, organizationId),
    forgone,
    interimBills: interimBills.map((bill) => ({ ...bill, amountCents: Number(bill.amountCents) })),
    statements: await readStatements(db, organizationId),
  };
}
