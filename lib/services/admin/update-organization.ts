import type { Organization, Transaction } from '@/lib/infra/database/types';
import { enqueue } from '@/lib/infra/jobs';
import { recordAudit } from '@/lib/services/audit/record-audit';
import type { Actor } from '@/lib/services/auth/caller';
import { SYNC_CUSTOMER_CONTACT } from '@/lib/services/billing/job-types';
import type { Context } from '@/lib/services/context';
import { lockOrganization } from '@/lib/services/organizations/lock-organization';

/** What is left out stays as it is. */
export type Details = Partial<Pick<Organization, 'name' | 'billingEmail'>>;

export function updateOrganization(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  details: Details,
): Promise<Organization> {
  return ctx.db.$transaction(async (tx) =>
    storeDetails(ctx, tx, actor, await lockOrganization(tx, organizationId), details),
  );
}

/** The caller holds the organization's lock. */
export async function storeDetails(
  ctx: Context,
  tx: Transaction,
  actor: Actor,
  before: Organization,
  { name = before.name, billingEmail = before.billingEmail }: Details,
): Promise<Organization> {
  if (name === before.name && billingEmail === before.billingEmail) return before;
  await recordAudit(ctx, tx, {
    actor,
    organizationId: before.id,
    action: 'organization.changed',
    before: { name: before.name, billing_email: before.billingEmail },
    after: { name, billing_email: billingEmail },
  });
  await enqueue(tx, SYNC_CUSTOMER_CONTACT, { organizationId: before.id });
  return tx.organization.update({ where: { id: before.id }, data: { name, billingEmail } });
}
