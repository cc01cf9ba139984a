import { AppError } from '@/lib/domain/errors';
import { formatPeriod, type PeriodId } from '@/lib/domain/periods/period';
import { translateStripeError } from '@/lib/infra/stripe/errors';
import { isSystemAdmin, type Caller } from '@/lib/services/accounts/caller';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import type { Context } from '@/lib/services/context';
import { getPeriod } from '@/lib/services/metering/periods/read-periods';
import { billWhatWaits } from './bill-usage';
import { freezeStatements } from './freeze-statements';
import { readStatements, type StatementView } from './list-statements';

/**
 * Makes an ended period's statement without waiting for late usage, and any earlier one with it.
 * Only the operator thereby closes the period. If Stripe is down the statement still stands, and
 * the next sweep bills it.
 */
export async function finalizePeriod(
  ctx: Context,
  caller: Caller,
  organizationId: string,
  id: PeriodId,
): Promise<StatementView> {
  await getOrganization(ctx.db, organizationId);
  const period = await getPeriod(ctx, organizationId, id);
  if (period.end > ctx.clock.now()) {
    throw new AppError('PERIOD_OPEN', `${formatPeriod(period)} has not ended yet.`, {
      details: { month: period.id },
    });
  }
  await freezeStatements(ctx, caller, organizationId, { period, close: isSystemAdmin(caller) });
  const refused = await billWhatWaits(ctx, organizationId);
  const own = refused.find(({ bill }) => bill.period.id === period.id && bill.interim === null);
  if (own) throw translateStripeError(own.error);
  const [statement] = await readStatements(ctx.db, organizationId, { month: period.id });
  return statement as StatementView;
}
