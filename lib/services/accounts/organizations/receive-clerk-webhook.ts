import {
  readClerkMessage,
  type ClerkMessage,
  type ClerkOrganization,
  type ClerkUser,
} from '@/lib/infra/clerk-webhook';
import type { Transaction } from '@/lib/infra/database/types';
import { enqueue, type JobType } from '@/lib/infra/jobs';
import { insertOrganization } from './create-organization';
import { storeDetails } from './update-organization';
import type { Context } from '@/lib/services/context';
import { lockOrganization } from './lock-organization';
import { markDeleted } from './mark-deleted';

const CLERK = { type: 'clerk' } as const;

export interface FormerMember {
  organizationId: string;
  /** In lower case. */
  addresses: string[];
}

/** Notifications runs it. */
export const FORGET_RECIPIENT: JobType<FormerMember> = { name: 'forget-recipient' };

/** "stale" is a repeat, or a message that a newer one has overtaken. */
type ClerkOutcome = 'applied' | 'stale' | 'ignored';

export async function receiveClerkWebhook(
  ctx: Context,
  headers: Headers,
  body: Uint8Array,
): Promise<ClerkOutcome> {
  const message = await readClerkMessage(ctx.config.clerk?.webhookSecret ?? '', headers, body);
  if (!message) return 'ignored';
  return ctx.db.$transaction(async (tx) => {
    // One at a time: a user and their new organization arrive together, and each needs the other.
    await tx.$executeRaw`LOCK TABLE clerk_profiles IN EXCLUSIVE MODE`;
    return (await apply(ctx, tx, message)) ? 'applied' : 'stale';
  });
}

async function apply(ctx: Context, tx: Transaction, message: ClerkMessage): Promise<boolean> {
  switch (message.type) {
    case 'user':
      return applyUser(ctx, tx, message.user);
    case 'organization':
      return applyOrganization(ctx, tx, message.organization);
    case 'member_left': {
      const renamed = await applyOrganization(ctx, tx, message.organization);
      const { organization, userId, email } = message;
      return (await dropMember(ctx, tx, organization.id, userId, email)) || renamed;
    }
    case 'deleted':
      return applyDeletion(ctx, tx, message.id);
  }
}

async function applyUser(ctx: Context, tx: Transaction, user: ClerkUser): Promise<boolean> {
  const known = await tx.clerkProfile.findUnique({ where: { id: user.id } });
  if (known && (known.deleted || known.changedAt >= user.changedAt)) return false;
  await tx.clerkProfile.upsert({ where: { id: user.id }, create: user, update: user });

  const addresses = { from: known?.email ?? null, to: user.email };
  for (const id of await followersOf(tx, user.id)) await moveEmail(ctx, tx, id, addresses);
  if (await tx.organization.count({ where: { id: user.id } })) {
    await moveEmail(ctx, tx, user.id, addresses, user.name ?? undefined);
  }
  return true;
}

async function applyOrganization(
  ctx: Context,
  tx: Transaction,
  { id, name, creatorId, changedAt }: ClerkOrganization,
): Promise<boolean> {
  const known = await tx.clerkProfile.findUnique({ where: { id } });
  if (known && (known.deleted || known.changedAt >= changedAt)) return false;
  await tx.clerkProfile.upsert({
    where: { id },
    create: { id, name, changedAt, contactId: creatorId },
    update: { name, changedAt },
  });

  const billingEmail = known ? null : await emailOf(tx, creatorId);
  if (!(await insertOrganization(ctx, tx, CLERK, { id, name, billingEmail }))) {
    await moveEmail(ctx, tx, id, { from: null, to: billingEmail }, name);
  }
  return true;
}

/** A deleted user takes their personal account with them. */
async function applyDeletion(ctx: Context, tx: Transaction, id: string): Promise<boolean> {
  if ((await tx.clerkProfile.findUnique({ where: { id } }))?.deleted) return false;
  for (const follower of await followersOf(tx, id)) await dropMember(ctx, tx, follower, id);
  const erased = { deleted: true, name: null, email: null, contactId: null };
  await tx.clerkProfile.upsert({
    where: { id },
    create: { id, changedAt: ctx.clock.now(), ...erased },
    update: erased,
  });
  if (await tx.organization.count({ where: { id } })) await markDeleted(ctx, tx, CLERK, id);
  return true;
}

/** Someone who has left must get no more of the organization's mail, whoever entered their address. */
async function dropMember(
  ctx: Context,
  tx: Transaction,
  organizationId: string,
  userId: string,
  signInEmail: string | null = null,
): Promise<boolean> {
  const { count } = await tx.clerkProfile.updateMany({
    where: { id: organizationId, contactId: userId },
    data: { contactId: null },
  });
  const addresses = [await emailOf(tx, userId), signInEmail].flatMap(
    (email) => email?.toLowerCase() ?? [],
  );
  const known = await tx.organization.count({ where: { id: organizationId } });
  if (!known || addresses.length === 0) return count > 0;
  const organization = await lockOrganization(tx, organizationId);
  if (addresses.includes(organization.billingEmail?.toLowerCase() ?? '')) {
    await storeDetails(ctx, tx, CLERK, organization, { billingEmail: null });
  }
  await enqueue(tx, FORGET_RECIPIENT, { organizationId, addresses });
  return true;
}

/** An address that the organization chose for itself is never replaced. */
async function moveEmail(
  ctx: Context,
  tx: Transaction,
  organizationId: string,
  { from, to }: Record<'from' | 'to', string | null>,
  name?: string,
): Promise<void> {
  const organization = await lockOrganization(tx, organizationId);
  const billingEmail = organization.billingEmail === from ? to : undefined;
  await storeDetails(ctx, tx, CLERK, organization, { name, billingEmail });
}

async function followersOf(tx: Transaction, contactId: string): Promise<string[]> {
  const profiles = await tx.clerkProfile.findMany({ where: { contactId }, orderBy: { id: 'asc' } });
  return profiles.map(({ id }) => id);
}

async function emailOf(tx: Transaction, id: string | null): Promise<string | null> {
  if (id === null) return null;
  return (await tx.clerkProfile.findUnique({ where: { id } }))?.email ?? null;
}
