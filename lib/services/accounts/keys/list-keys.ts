import type { ApiKey, Transaction } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';

export type KeySummary = Omit<ApiKey, 'hash'>;

/** Keys that still work, newest first. */
export function listKeys(ctx: Context, organizationId: string): Promise<KeySummary[]> {
  return ctx.db.apiKey.findMany({
    where: { organizationId, revokedAt: null },
    omit: { hash: true },
    orderBy: [{ createdAt: 'desc' }, { name: 'asc' }],
  });
}

export function countKeys(db: Transaction, organizationId: string): Promise<number> {
  return db.apiKey.count({ where: { organizationId, revokedAt: null } });
}
