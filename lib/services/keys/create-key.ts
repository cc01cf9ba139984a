import { AppError } from '@/lib/domain/errors';
import type { Role } from '@/lib/domain/roles';
import { termsOf } from '@/lib/domain/terms';
import type { Transaction } from '@/lib/infra/database/types';
import { newId, newSecret } from '@/lib/infra/ids';
import { sha256 } from '@/lib/infra/secrets';
import { recordAudit } from '@/lib/services/audit/record-audit';
import type { Actor } from '@/lib/services/auth/caller';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';
import { lockOrganization } from '@/lib/services/organizations/lock-organization';
import type { KeySummary } from './list-keys';

export interface NewKey {
  name: string;
  role: Role;
  test: boolean;
}

/** The secret is returned this once. */
type IssuedKey = KeySummary & { secret: string };

export function createKey(
  ctx: Context,
  actor: Actor,
  organizationId: string,
  key: NewKey,
): Promise<IssuedKey> {
  return ctx.db.$transaction(async (tx) => {
    const organization = await lockOrganization(tx, organizationId);
    const { plan } = termsOf(await getCatalog(ctx, tx), organization);
    const count = await tx.apiKey.count({ where: { organizationId, revokedAt: null } });
    if (plan.maxApiKeys !== null && count >= plan.maxApiKeys) {
      throw new AppError(
        'PLAN_QUOTA_EXCEEDED',
        `The ${plan.name} plan allows ${plan.maxApiKeys} API keys. Revoke one, or change plan.`,
      );
    }
    return issueKey(ctx, tx, actor, organizationId, key);
  });
}

/** Makes a key whatever the plan's limit, as the sandbox needs to. */
export async function issueKey(
  ctx: Context,
  tx: Transaction,
  actor: Actor,
  organizationId: string,
  { name, role, test }: NewKey,
): Promise<IssuedKey> {
  const secret = newSecret(test ? 'hr_test' : 'hr_live');
  const hint = `${secret.slice(0, 8)}…${secret.slice(-4)}`;
  const key = await tx.apiKey.create({
    data: {
      organizationId,
      id: newId('key'),
      name,
      role,
      test,
      hint,
      hash: sha256(secret),
      createdAt: ctx.clock.now(),
    },
    omit: { hash: true },
  });
  const after = { name, role, test, hint };
  await recordAudit(ctx, tx, {
    actor,
    organizationId,
    action: 'key.created',
    target: key.id,
    after,
  });
  return { ...key, secret };
}
