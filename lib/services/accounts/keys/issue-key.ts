import type { Role } from '@/lib/domain/roles';
import type { Transaction } from '@/lib/infra/database/types';
import { newId, newSecret } from '@/lib/infra/ids';
import { sha256 } from '@/lib/infra/secrets';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import type { KeySummary } from './list-keys';

export interface NewKey {
  name: string;
  role: Role;
  test: boolean;
}

/** The secret is returned this once. */
export type IssuedKey = KeySummary & { secret: string };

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
