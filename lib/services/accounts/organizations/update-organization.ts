import { assertSeen, type FieldValues } from '@/lib/domain/edit-conflict';
import type { Organization, Transaction } from '@/lib/infra/database/types';
import { enqueue } from '@/lib/infra/jobs';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import type { OrganizationJob } from '@/lib/services/define-job';
import type { Context } from '@/lib/services/context';
import { lockOrganization } from './lock-organization';

/** Billing runs it, to keep Stripe's customer in step. */
export const SYNC_CUSTOMER_CONTACT: OrganizationJob = { name: 'sync-customer-contact' };

/** What is left out stays as it is. */
export type Details = Partial<Pick<Organization, 'name' | 'billingEmail'>>;

export function updateOrganization(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  details: Details,
  expected?: FieldValues,
): Promise<Organization> {
  return ctx.db.$transaction(async (tx) =>
    storeDetails(ctx, tx, actor, await lockOrganization(tx, organizationId), details, expected),
  );
}

/** The caller holds the organization's lock. */
export async function storeDetails(
  ctx: Context,
  tx: Transaction,
  actor: Actor,
  before: Organization,
  { name = before.name, billingEmail = before.billingEmail }: Details,
  expected?: FieldValues,
): Promise<Organization> {
  if (name === before.name && billingEmail === before.billingEmail) return before;
  const stored = { name: before.name, billing_email: before.billingEmail };
  const edited = { name, billing_email: billingEmail };
  assertSeen(stored, edited, expected);
  await recordAudit(ctx, tx, {
    actor,
    organizationId: before.id,
    action: 'organization.changed',
    before: stored,
    after: edited,
  });
  await enqueue(tx, SYNC_CUSTOMER_CONTACT, { organizationId: before.id });
  return tx.organization.update({ where: { id: before.id }, data: { name, billingEmail } });
}

/** Gives an organization that has no billing address this one. */
export async function fillBillingEmail(
  tx: Transaction,
  id: string,
  billingEmail: string,
): Promise<void> {
  await tx.organization.updateMany({ where: { id, billingEmail: null }, data: { billingEmail } });
}
