import { isDeepStrictEqual } from 'node:util';
import type { Budget } from '@/lib/domain/budget';
import { raiseBudgetAlerts } from '@/lib/domain/metering/raise-alerts';
import { centsToDollars } from '@/lib/domain/money';
import type { Json } from '@/lib/infra/database/types';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { announceLimitsChanged } from '@/lib/services/accounts/notices/limits-changed';
import { readBook } from '@/lib/services/metering/read-book';
import { storeBooks } from '@/lib/services/metering/ledger/store-books';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { budgetStatus, type BudgetStatus } from './get-budget';

/** Replaces the budget; null removes it. */
export function setBudget(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  budget: Budget | null,
): Promise<BudgetStatus> {
  return ctx.db.$transaction(async (tx) => {
    await lockOrganization(tx, organizationId);
    const before = describe((await readBook(ctx, organizationId, tx)).budget);
    const after = describe(budget);
    if (!isDeepStrictEqual(before, after)) {
      await tx.budget.deleteMany({ where: { organizationId } });
      if (budget) await tx.budget.create({ data: { organizationId, ...budget } });
      const action = budget ? 'budget.set' : 'budget.removed';
      await recordAudit(ctx, tx, { actor, organizationId, action, before, after });
      await announceLimitsChanged(ctx, tx, organizationId, 'budget');
    }
    // What is already spent may lie past some of the new cap's thresholds.
    const book = await readBook(ctx, organizationId, tx);
    raiseBudgetAlerts(book, book.month);
    await storeBooks(ctx, tx, new Map([[organizationId, book]]), book.now);
    return budgetStatus(book);
  });
}

function describe(budget: Budget | null): Json | null {
  return (
    budget && {
      monthly_cap_usd: centsToDollars(budget.capCents),
      hard_cap: budget.hardCap,
      allow_soft_overage: budget.allowSoftOverage,
      alert_email: budget.alertEmail,
    }
  );
}
