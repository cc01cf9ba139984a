import { createPublicKey } from 'node:crypto';
import type { ClerkConfig, Config } from '@/lib/infra/config/config';
import { attempt, fault, ok, warning, type Finding } from './finding';

const KEYS_PAGE = "Copy both keys from the API keys page of Clerk's dashboard.";

export async function checkSignIn({ clerk, adminUserIds, appUrl }: Config): Promise<Finding[]> {
  if (!clerk) {
    const fix = 'Set CLERK_PUBLISHABLE_KEY and CLERK_SECRET_KEY before real users come.';
    return [warning('Sign-in', 'Demo personas: anyone on this machine can sign in.', fix)];
  }
  return [
    ...(await attempt('Clerk keys', KEYS_PAGE, () => checkKeys(clerk))),
    ...(await checkJwtKey(clerk)),
    clerk.webhookSecret
      ? ok('Clerk webhook', 'A signing secret is set.')
      : warning(
          'Clerk webhook',
          'Names will not be kept current, and deleted organizations will keep renewing.',
          `Add the endpoint ${appUrl}/api/webhooks/clerk in Clerk, and set CLERK_WEBHOOK_SIGNING_SECRET.`,
        ),
    adminUserIds.length > 0
      ? ok('Admins', `${adminUserIds.length} named.`)
      : warning('Admins', 'No one can open /admin.', 'Put their Clerk user ids in ADMIN_USER_IDS.'),
  ];
}

async function checkKeys({ publishableKey, secretKey, apiUrl }: ClerkConfig): Promise<Finding[]> {
  const mode = /^pk_(test|live)_/.exec(publishableKey)?.[1];
  if (!mode || !secretKey.startsWith(`sk_${mode}_`)) {
    return [fault('Clerk keys', 'They are not a pk_ and an sk_ key of the same mode.', KEYS_PAGE)];
  }
  const { createClerkClient } = await import('@clerk/backend');
  const clerk = createClerkClient({ secretKey, apiUrl, telemetry: { disabled: true } });
  await clerk.jwks.getJwks().catch((error: Error & { errors?: { message: string }[] }) => {
    throw new Error(
      `Clerk did not accept the secret key: ${error.errors?.[0]?.message ?? error.message}`,
    );
  });
  return [ok('Clerk keys', `Clerk accepts them, in ${mode} mode.`)];
}

async function checkJwtKey({ jwtKey }: ClerkConfig): Promise<Finding[]> {
  if (!jwtKey) return [];
  const fix = "Set CLERK_JWT_KEY to the JWKS public key from Clerk's dashboard, as PEM.";
  return attempt('Clerk JWT key', fix, async () => {
    const bits = createPublicKey(jwtKey).asymmetricKeyDetails?.modulusLength;
    if (bits !== 2048)
      throw new Error('It is not an RSA-2048 key, the only kind that Clerk reads.');
    return [ok('Clerk JWT key', 'Sessions are verified with no call to Clerk.')];
  });
}
