import type { Snapshot } from '@/lib/domain/billing/snapshot';
import { createCustomer, updateCustomer } from '@/lib/infra/stripe/customers';
import { undefinedIfMissing } from '@/lib/infra/stripe/errors';
import { sync } from '@/lib/services/billing/sync/sync-organization';
import {
  readBillingAccount,
  sendOnce,
  SYSTEM,
  takeTurn,
  updateBillingAccount,
  type Turn,
} from '@/lib/services/billing/sync/turn';
import type { Context } from '@/lib/services/context';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';

/** The id of the organization's one Stripe customer, which is made if missing or deleted. */
export function ensureCustomer(ctx: Context, organizationId: string): Promise<string> {
  return takeTurn(ctx, SYSTEM, organizationId, async (turn) => customerFor(turn, await sync(turn)));
}

export async function customerFor(turn: Turn, { customer }: Snapshot): Promise<string> {
  if (customer) return customer.id;
  const { stripe, organizationId } = turn;
  const replaced = (await readBillingAccount(turn)).stripeCustomerId;
  const id = await sendOnce(turn, ['customer', replaced], (key) =>
    createCustomer(stripe, organizationId, key),
  );
  await copyContact(turn, id);
  await updateBillingAccount(turn, { stripeCustomerId: id });
  return id;
}

/** Copies the organization's name and billing address to its customer, if it has one. */
export async function syncCustomerContact(ctx: Context, organizationId: string): Promise<void> {
  const payer = await ctx.db.payer.findUnique({ where: { organizationId } });
  if (!ctx.stripe || !payer?.stripeCustomerId) return;
  await takeTurn(ctx, SYSTEM, organizationId, async (turn) => {
    const { stripeCustomerId } = await readBillingAccount(turn);
    if (stripeCustomerId) await copyContact(turn, stripeCustomerId).catch(undefinedIfMissing);
  });
}

async function copyContact(
  { ctx, stripe, organizationId }: Turn,
  customerId: string,
): Promise<void> {
  const { name, billingEmail } = await getOrganization(ctx.db, organizationId);
  await updateCustomer(stripe, customerId, { name, email: billingEmail });
}
