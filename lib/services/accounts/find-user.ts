import type { Transaction } from '@/lib/infra/database/types';
import type { Actor } from './caller';

/**
 * The member of the organization on whose behalf the actor works: the signed-in user, or whoever
 * made the API key. Null for the operator, their admins and the keys that they made.
 */
export async function findUserBehind(
  db: Transaction,
  actor: Actor,
  organizationId: string,
): Promise<string | null> {
  if (actor.type === 'api_key') return findKeyMaker(db, organizationId, actor.keyId);
  return actor.type === 'session' && actor.organizationId === organizationId ? actor.userId : null;
}

async function findKeyMaker(
  db: Transaction,
  organizationId: string,
  keyId: string,
): Promise<string | null> {
  const made = await db.auditEntry.findFirst({
    where: { organizationId, action: 'key.created', target: keyId },
  });
  if (made?.actorType === 'api_key' && made.actorId)
    return findKeyMaker(db, organizationId, made.actorId);
  return made?.actorType === 'session' ? made.actorId : null;
}
