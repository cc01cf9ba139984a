import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { setStanding } from '@/lib/services/catalog/terms/set-standing';

/** Puts an organization on a plan's terms, with no subscription behind them. */
export function changeStanding({ ctx }, org, planKey, suspendedAt = null) {
  return ctx.db.$transaction(async (tx) => {
    const locked = await lockOrganization(tx, org.id);
    await setStanding(ctx, tx, { type: 'system' }, locked, { planKey, suspendedAt });
  });
}
