import { isDeepStrictEqual } from 'node:util';
import type { OperatorLimits } from '@/lib/domain/catalog/types';
import { operatorLimitsDocument } from '@/lib/domain/operator-limits';
import { filterRecord } from '@/lib/domain/records';
import { termsOf } from '@/lib/domain/terms';
import type { Organization, Transaction } from '@/lib/infra/database/types';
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
    before: operatorLimitsDocument(tenure.operatorLimits),
    after: operatorLimitsDocument(operatorLimits),
  });
  await announceLimitsChanged(ctx, tx, organization.id, 'override');
}
