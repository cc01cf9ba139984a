import { isDeepStrictEqual } from 'node:util';
import type { OperatorLimits } from '@/lib/domain/catalog/types';
import { filterRecord } from '@/lib/domain/records';
import type { Tenure } from '@/lib/domain/tenure';
import { termsOf } from '@/lib/domain/terms';
import type { Json, Organization, Transaction } from '@/lib/infra/database/types';
import type { Actor } from '@/lib/services/accounts/caller';
import { announceLimitsChanged } from '@/lib/services/accounts/notices/limits-changed';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { storeTerms } from './store-terms';

/**
 * Gives an organization figures of its own. What is left out stays, and null follows the plan.
 * @param organization what `lockOrganization` returned in this transaction
 */
export async function setOperatorLimits(
  ctx: Context,
  tx: Transaction,
  actor: Actor,
  organization: Organization,
  changes: Partial<OperatorLimits>,
): Promise<void> {
  const now = ctx.clock.now();
  const { overrides, tenure } = termsOf(await getCatalog(ctx, tx), organization, now);
  const given = filterRecord(changes, (_key, cents) => cents !== undefined);
  const operatorLimits = filterRecord(
    { ...tenure.operatorLimits, ...given },
    (_key, cents) => cents !== null,
  );
  if (isDeepStrictEqual(operatorLimits, tenure.operatorLimits)) return;

  await storeTerms(
    tx,
    organization,
    { overrides, tenure: { ...tenure, operatorLimits } },
    now.getTime(),
  );
  await recordAudit(ctx, tx, {
    actor,
    organizationId: organization.id,
    action: 'organization.changed',
    before: forAudit(tenure.operatorLimits),
    after: forAudit(operatorLimits),
  });
  await announceLimitsChanged(ctx, tx, organization.id, 'override');
}

function forAudit(limits: Tenure['operatorLimits']): Json {
  return {
    spend_limit_cents: limits.spendLimitCents ?? null,
    trial_spend_limit_cents: limits.trialSpendLimitCents ?? null,
    invoice_threshold_cents: limits.invoiceThresholdCents ?? null,
  };
}
