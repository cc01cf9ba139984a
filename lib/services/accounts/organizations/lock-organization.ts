import type { Organization, Transaction } from '@/lib/infra/database/types';
import { getOrganization } from './get-organization';

/**
 * Takes the lock that metering takes, until the transaction ends. The organization's usage waits
 * meanwhile, so never call Stripe or any other service while holding it.
 */
export async function lockOrganization(tx: Transaction, id: string): Promise<Organization> {
  await tx.$executeRaw`SELECT FROM organizations WHERE id = ${id} FOR NO KEY UPDATE`;
  return getOrganization(tx, id);
}
