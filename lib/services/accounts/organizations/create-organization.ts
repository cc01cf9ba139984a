import { AppError } from '@/lib/domain/errors';
import type { Organization, Transaction } from '@/lib/infra/database/types';
import { newId } from '@/lib/infra/ids';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { getOrganization } from './get-organization';

type NewOrganization = Pick<Organization, 'id' | 'name' | 'billingEmail'>;

/** On the default plan, under the caller's own id or a new one. */
export function createOrganization(
  ctx: Context,
  actor: Actor,
  { id = newId('org'), ...details }: Omit<NewOrganization, 'id'> & { id?: string },
): Promise<Organization> {
  return ctx.db.$transaction(async (tx) => {
    if (await insertOrganization(ctx, tx, actor, { id, ...details }))
      return getOrganization(tx, id);
    throw new AppError('ALREADY_EXISTS', `id: the organization "${id}" exists already`, {
      details: { field: 'id' },
    });
  });
}

/** False when the id is taken. */
export async function insertOrganization(
  ctx: Context,
  tx: Transaction,
  actor: Actor,
  { id, name, billingEmail }: NewOrganization,
): Promise<boolean> {
  const { count } = await tx.organization.createMany({
    data: { id, name, billingEmail, createdAt: ctx.clock.now() },
    skipDuplicates: true,
  });
  if (count === 0) return false;
  const after = { name, billing_email: billingEmail };
  await recordAudit(ctx, tx, { actor, organizationId: id, action: 'organization.created', after });
  return true;
}
