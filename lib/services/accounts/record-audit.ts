import type { Json, Transaction } from '@/lib/infra/database/types';
import { idOf, type Actor } from './caller';
import type { Context } from '@/lib/services/context';

interface AuditedChange {
  actor: Actor;
  /** Null for a change to the whole installation, such as the catalog. */
  organizationId: string | null;
  /** "thing.verb", as in "budget.set". */
  action: string;
  target?: string;
  /** As the API would show it: snake case, and never a secret. */
  before?: Json | null;
  after?: Json | null;
}

/** Call it in the transaction that makes the change. */
export async function recordAudit(
  ctx: Context,
  tx: Transaction,
  { actor, organizationId, action, target, before, after }: AuditedChange,
): Promise<void> {
  await tx.auditEntry.createMany({
    data: {
      organizationId: organizationId ?? '',
      ...(await actorFields(tx, actor)),
      action,
      target,
      before: before ?? undefined,
      after: after ?? undefined,
      createdAt: ctx.clock.now(),
    },
  });
}

/** Who did something, as it is stored. */
export async function actorFields(
  tx: Transaction,
  actor: Actor,
): Promise<{ actorType: string; actorId?: string | null; actorName?: string | null }> {
  return {
    actorType: actor.type === 'session' && actor.systemAdmin ? 'admin' : actor.type,
    actorId: idOf(actor),
    actorName: await nameOf(tx, actor),
  };
}

async function nameOf(tx: Transaction, actor: Actor): Promise<string | null | undefined> {
  if (actor.type === 'api_key') {
    const where = { organizationId: actor.organizationId, id: actor.keyId };
    return (await tx.apiKey.findFirst({ where }))?.name;
  }
  if (actor.type !== 'session') return undefined;
  return (
    actor.userName ?? (await tx.clerkProfile.findUnique({ where: { id: actor.userId } }))?.name
  );
}
