import { AppError } from '@/lib/domain/errors';
import { formatMonth } from '@/lib/domain/format';
import { monthOf, type Month } from '@/lib/domain/time';
import { translateStripeError } from '@/lib/infra/stripe/errors';
import type { Actor } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { billStatements } from './bill-statements';
import { freezeMonths } from './freeze-months';
import { toStatementView, type StatementView } from './list-statements';

/**
 * Finalizes an ended month without waiting for late usage, and any earlier one with it. If Stripe
 * is down the statement still stands, and the next sweep bills it.
 */
export async function finalizeMonth(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  month: Month,
): Promise<StatementView> {
  if (month >= monthOf(ctx.clock.now())) {
    const message = `${formatMonth(month)} has not ended yet.`;
    throw new AppError('PERIOD_OPEN', message, { details: { month } });
  }
  await freezeMonths(ctx, actor, organizationId, month);
  const refused = await billStatements(ctx, organizationId);
  const own = refused.find(({ statement }) => statement.month === month);
  if (own) throw translateStripeError(own.error);
  return toStatementView(
    await ctx.db.statement.findFirstOrThrow({ where: { organizationId, month } }),
  );
}
