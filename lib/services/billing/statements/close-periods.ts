import { sumCents } from '@/lib/domain/billing/statement';
import { formatCents } from '@/lib/domain/format';
import { formatPeriod } from '@/lib/domain/periods/period';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { CLOSE_ORGANIZATION_PERIODS } from '@/lib/services/billing/job-types';
import { SYSTEM } from '@/lib/services/billing/sync/turn';
import type { Context } from '@/lib/services/context';
import { enqueueForEach } from '@/lib/services/enqueue-for-each';
import { findDueToClose, readStoredPeriods } from '@/lib/services/metering/periods/read-periods';
import { billWhatWaits } from './bill-usage';
import { freezeStatements } from './freeze-statements';

/** Finds the organizations with a period to close or a bill to send, however long overdue. */
export async function closePeriods(ctx: Context): Promise<void> {
  const waiting = await ctx.db.$queryRaw<{ id: string }[]>`
    SELECT id FROM (
      SELECT organization_id AS id FROM statements WHERE status = 'pending'
      UNION SELECT organization_id FROM interim_bills WHERE invoice_id IS NULL
    ) waiting WHERE ${ctx.stripe !== undefined}`;
  const ids = new Set([...(await findDueToClose(ctx)), ...waiting].map(({ id }) => id));
  await enqueueForEach(
    ctx,
    CLOSE_ORGANIZATION_PERIODS,
    [...ids].map((id) => ({ id })),
  );
}

export async function closeOrganizationPeriods(
  ctx: Context,
  organizationId: string,
): Promise<void> {
  await freezeStatements(ctx, SYSTEM, organizationId);
  await billOrFail(ctx, organizationId);
}

/** Bills the spend that metering has called an interim invoice for, unless a statement has it by now. */
export async function billInterim(ctx: Context, organizationId: string): Promise<void> {
  await ctx.db.$transaction(async (tx) => {
    await lockOrganization(tx, organizationId);
    for (const { id: periodId, interimCents, closedAt } of await readStoredPeriods(
      tx,
      organizationId,
    )) {
      if (interimCents === 0 || closedAt) continue;
      if (await tx.statement.count({ where: { organizationId, month: periodId } })) continue;
      const earlier = await tx.interimBill.findMany({ where: { organizationId, periodId } });
      const amountCents = earlier.reduce(
        (rest, bill) => rest - Number(bill.amountCents),
        interimCents,
      );
      if (amountCents <= 0) continue;
      const bill = { organizationId, periodId, number: earlier.length + 1, amountCents };
      await tx.interimBill.createMany({ data: { ...bill, createdAt: ctx.clock.now() } });
    }
  });
  await billOrFail(ctx, organizationId);
}

/** Fails while Stripe refuses a bill, which keeps it among the operator's failed jobs. */
async function billOrFail(ctx: Context, organizationId: string): Promise<void> {
  const refusals = (await billWhatWaits(ctx, organizationId)).map(({ bill, error }) => {
    const what = `${bill.interim === null ? 'the statement' : 'an interim invoice'} of ${formatPeriod(bill.period)}`;
    return `Stripe refused ${what}, for ${formatCents(sumCents(bill.lines))}: ${error.message}`;
  });
  if (refusals.length > 0) throw new Error(refusals.join('\n'));
}
