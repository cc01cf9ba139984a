import { verifyWebhook } from '@clerk/backend/webhooks';
import { z } from 'zod';
import { AppError, parseOrThrow } from '@/lib/domain/errors';
import { BOUNDS } from '@/lib/domain/bounds';
import { emailSchema, idSchema } from '@/lib/domain/text';

export interface ClerkUser {
  id: string;
  name: string | null;
  email: string | null;
  changedAt: Date;
}

export interface ClerkOrganization {
  id: string;
  name: string;
  creatorId: string | null;
  changedAt: Date;
}

export type ClerkMessage =
  | { type: 'user'; user: ClerkUser }
  | { type: 'organization'; organization: ClerkOrganization }
  | { type: 'member_left'; organization: ClerkOrganization; userId: string; email: string | null }
  | { type: 'deleted'; id: string };

// Clerk would only resend what we refused, so a name that we cannot store is mended instead.
const nameSchema = z
  .string()
  .nullish()
  .transform((name) => storableName(name ?? ''));
const instantSchema = z
  .int()
  .min(0)
  .max(Date.UTC(3000, 0))
  .transform((ms) => new Date(ms));

const organizationSchema = z
  .object({
    id: idSchema,
    name: nameSchema,
    created_by: idSchema.nullish().catch(null),
    updated_at: instantSchema,
  })
  .transform(({ id, name, created_by, updated_at }) => ({
    id,
    name: name || id,
    creatorId: created_by ?? null,
    changedAt: updated_at,
  }));

const addressSchema = z.object({
  id: z.string(),
  email_address: z.string(),
  verification: z.object({ status: z.string() }).nullish(),
});

const userSchema = z
  .object({
    id: idSchema,
    first_name: nameSchema,
    last_name: nameSchema,
    username: nameSchema,
    primary_email_address_id: z.string().nullish(),
    email_addresses: z.array(addressSchema).default([]),
    updated_at: instantSchema,
  })
  .transform((user) => {
    const primary = user.email_addresses.find(
      ({ id, verification }) =>
        id === user.primary_email_address_id && verification?.status === 'verified',
    );
    const email = emailSchema.safeParse(primary?.email_address).data ?? null;
    const name = storableName(`${user.first_name} ${user.last_name}`) || user.username || email;
    return { id: user.id, name, email, changedAt: user.updated_at };
  });

const membershipSchema = z.object({
  organization: organizationSchema,
  public_user_data: z.object({
    user_id: idSchema,
    // What they sign in with, which may also be a phone number or a user name.
    identifier: emailSchema.nullable().catch(null),
  }),
});

/** Checks the signature with Clerk's SDK. Undefined for a kind of message that we have no use for. */
export async function readClerkMessage(
  signingSecret: string,
  headers: Headers,
  body: Uint8Array,
): Promise<ClerkMessage | undefined> {
  const request = new Request('http://localhost', {
    method: 'POST',
    headers,
    body: new Uint8Array(body),
  });
  const { type, data } = await verifyWebhook(request, { signingSecret }).catch((cause: unknown) => {
    const message = 'The svix-signature header is missing, wrong or too old.';
    throw new AppError('INVALID_SIGNATURE', message, { cause });
  });
  switch (type) {
    case 'user.created':
    case 'user.updated':
      return { type: 'user', user: parseOrThrow(userSchema, data, 'data') };
    case 'organization.created':
    case 'organization.updated':
      return { type: 'organization', organization: parseOrThrow(organizationSchema, data, 'data') };
    case 'organizationMembership.deleted': {
      const { organization, public_user_data } = parseOrThrow(membershipSchema, data, 'data');
      const { user_id: userId, identifier: email } = public_user_data;
      return { type: 'member_left', organization, userId, email };
    }
    case 'user.deleted':
    case 'organization.deleted':
      return { type: 'deleted', ...parseOrThrow(z.object({ id: idSchema }), data, 'data') };
    default:
      return undefined;
  }
}

function storableName(name: string): string {
  return name.replaceAll('\0', '').trim().slice(0, BOUNDS.nameLength).toWellFormed();
}
