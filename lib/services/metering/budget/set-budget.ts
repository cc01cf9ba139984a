import { isDeepStrictEqual } from 'node:util';
import { capChangeOf, type Budget, blockingCapCents } from '@/lib/domain/budget';
import { assertSeen, editConflict, type FieldValues } from '@/lib/domain/edit-conflict';
import { invalidField } from '@/lib/domain/errors';
import { raiseBudgetAlerts } from '@/lib/domain/metering/raise-alerts';
import { centsToDollars } from '@/lib/domain/money';
import type { Transaction } from '@/lib/infra/database/types';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { announceLimitsChanged } from '@/lib/services/accounts/notices/limits-changed';
import { publishNotice } from '@/lib/services/accounts/notices/publish-notice';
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
  return editBudget(ctx, actor, organizationId, () => budget);
}

/** Changes the fields given, and keeps the others. With a cap among them, it can make a first budget. */
export function updateBudget(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  change: Partial<Budget>,
  expected?: FieldValues,
): Promise<BudgetStatus> {
  return editBudget(ctx, actor, organizationId, (stored) => {
    const {
      capCents = stored?.capCents,
      hardCap = stored?.hardCap ?? false,
      allowSoftOverage = stored?.allowSoftOverage ?? true,
      alertEmail = stored?.alertEmail ?? null,
    } = change;
    if (capCents === undefined) {
      throw expected
        ? editConflict('Someone else has removed the budget meanwhile.', {})
        : invalidField('monthly_cap_usd', 'is needed, since there is no budget to change');
    }
    const budget = { capCents, hardCap, allowSoftOverage, alertEmail };
    assertSeen(stored ? describe(stored) : {}, describe(budget), expected);
    return budget;
  });
}

function editBudget(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  edit: (stored: Budget | null) => Budget | null,
): Promise<BudgetStatus> {
  return ctx.db.$transaction(async (tx) => {
    await lockOrganization(tx, organizationId);
    const stored = (await readBook(ctx, organizationId, tx)).budget;
    const budget = edit(stored);
    const [before, after] = [stored && describe(stored), budget && describe(budget)];
    if (!isDeepStrictEqual(before, after)) {
      await tx.budget.deleteMany({ where: { organizationId } });
      if (budget) await tx.budget.create({ data: { organizationId, ...budget } });
      const action = budget ? 'budget.set' : 'budget.removed';
      await recordAudit(ctx, tx, { actor, organizationId, action, before, after });
      await announceLimitsChanged(ctx, tx, organizationId, 'budget');
      if (stored) await announceCapChange(ctx, tx, organizationId, stored, budget);
    }
    // What is already spent may lie past some of the new cap's thresholds.
    const book = await readBook(ctx, organizationId, tx);
    raiseBudgetAlerts(book);
    // Or a customer could spend under a higher cap, lower it again, and have held work waived.
    const capCents = blockingCapCents(book.budget);
    await tx.hold.updateMany({
      where: {
        organizationId,
        status: 'open',
        expiresAt: { gt: book.now },
        capCents: capCents === null ? { not: null } : { lt: capCents },
      },
      data: { capCents },
    });
    await storeBooks(ctx, tx, new Map([[organizationId, book]]), book.now);
    return budgetStatus(book);
  });
}

async function announceCapChange(
  ctx: Context,
  tx: Transaction,
  organizationId: string,
  before: Budget,
  after: Budget | null,
): Promise<void> {
  const change = capChangeOf(before, after);
  if (!change) return;
  const { capCents, alertEmail } = after ?? before;
  const data = { change, cap_cents: capCents, alert_email: before.alertEmail ?? alertEmail };
  await publishNotice(ctx, tx, { type: 'cap_changed', organizationId, data });
}

function describe(budget: Budget): Record<string, string | number | boolean | null> {
  return {
    monthly_cap_usd: centsToDollars(budget.capCents),
    hard_cap: budget.hardCap,
    allow_soft_overage: budget.allowSoftOverage,
    alert_email: budget.alertEmail,
  };
}
