import { notFound } from '@/lib/domain/errors';
import type { Organization, Transaction } from '@/lib/infra/database/types';

export async function getOrganization(db: Transaction, id: string): Promise<Organization> {
  const organization = await db.organization.findUnique({ where: { id } });
  if (!organization) throw notFound('organization');
  return organization;
}
