import { notFound } from '@/lib/domain/errors';
import type { Account } from '@/lib/domain/metering/account';
import { footprintOf } from '@/lib/domain/metering/decide';
import type { Transaction } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';
import { loadAccounts } from './load-accounts';

/** The organization as the next event would find it. */
export async function readAccount(
  ctx: Context,
  organizationId: string,
  db: Transaction = ctx.db,
): Promise<Account> {
  const now = ctx.clock.now();
  const footprints = new Map([[organizationId, footprintOf([], now)]]);
  const account = (await loadAccounts(ctx, db, footprints, now)).get(organizationId);
  if (!account) throw notFound('organization');
  return account;
}
