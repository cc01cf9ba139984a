import { coalesce } from '@/lib/infra/coalesce';
import { sha256 } from '@/lib/infra/secrets';
import type { KeyCaller } from '@/lib/services/accounts/caller';
import { defineResource, type Context } from '@/lib/services/context';

// Never cached, so that a revoked key is refused at once on every instance.
const findByHash = defineResource('api-key-lookup', ({ db }) =>
  coalesce<KeyCaller>(async (hashes) => {
    const rows = await db.$queryRaw<(Omit<KeyCaller, 'type'> & { hash: string })[]>`
      SELECT hash, id AS "keyId", organization_id AS "organizationId", role::text, test
      FROM api_keys WHERE hash = ANY(${hashes}::text[]) AND revoked_at IS NULL`;
    return new Map(rows.map(({ hash, ...key }) => [hash, { type: 'api_key', ...key }]));
  }),
);

export function isApiKeySecret(token: string): boolean {
  return token.startsWith('hr_live_') || token.startsWith('hr_test_');
}

export function verifyApiKey(ctx: Context, secret: string): Promise<KeyCaller | undefined> {
  return findByHash(ctx)(sha256(secret));
}
