import { listChanges } from '@/lib/domain/changes';
import { overridesDocument } from '@/lib/domain/overrides';
import { readTenure } from '@/lib/domain/tenure';
import type { Terms } from '@/lib/domain/terms';
import type { Organization, Transaction } from '@/lib/infra/database/types';

/**
 * The one way to write an organization's terms. Those that they replace are kept, for late events.
 * @param before what `lockOrganization` returned in this transaction
 * @param sinceMs when they take effect
 */
export async function storeTerms(
  tx: Transaction,
  before: Organization,
  after: Pick<Terms, 'overrides' | 'tenure'> &
    Partial<Pick<Organization, 'planKey' | 'suspendedAt'>>,
  sinceMs: number,
): Promise<void> {
  const { planKey = before.planKey, suspendedAt = before.suspendedAt } = after;
  const was = readTenure(before.tenure);
  // Another instance's clock may run ahead of ours.
  const tenure = {
    ...after.tenure,
    number: was.number + 1,
    sinceMs: Math.max(sinceMs, was.sinceMs),
  };
  const document = overridesDocument(after.overrides);
  const overrides = listChanges({}, document).length === 0 ? null : JSON.stringify(document);
  await tx.$executeRaw`
    WITH kept AS (
      INSERT INTO past_terms (organization_id, number, until, plan_key, overrides, suspended_at, tenure)
      SELECT id, ${was.number}, ${new Date(tenure.sinceMs)}, plan_key, overrides, suspended_at, tenure
      FROM organizations WHERE id = ${before.id})
    UPDATE organizations SET plan_key = ${planKey}, suspended_at = ${suspendedAt},
      overrides = ${overrides}::jsonb, tenure = ${JSON.stringify(tenure)}::jsonb
    WHERE id = ${before.id}`;
}
