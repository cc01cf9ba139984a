import type { Organization, Transaction } from '@/lib/infra/database/types';
import { getOrganization } from './get-organization';

const CHANGES_LOCK = 4_120_733;

/**
 * Takes the lock that metering takes, until the transaction ends. The organization's usage waits
 * meanwhile, so never call Stripe or any other service while holding it.
 */
export async function lockOrganization(tx: Transaction, id: string): Promise<Organization> {
  await tx.$executeRaw`
    SELECT FROM organizations
    WHERE (SELECT pg_advisory_xact_lock_shared(${CHANGES_LOCK}::bigint)) IS NOT NULL AND id = ${id}
    FOR NO KEY UPDATE`;
  return getOrganization(tx, id);
}

/**
 * Waits for the callers of `lockOrganization`, and keeps later ones waiting until the transaction
 * ends. They wait before they lock their organization, so its usage goes on.
 */
export async function holdOrganizationChanges(tx: Transaction): Promise<void> {
  await tx.$executeRaw`SELECT pg_advisory_xact_lock(${CHANGES_LOCK}::bigint)`;
}
