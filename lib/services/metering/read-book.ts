import { notFound } from '@/lib/domain/errors';
import type { UsageBook } from '@/lib/domain/metering/usage-book';
import { footprintOf } from '@/lib/domain/metering/decide';
import type { Transaction } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';
import { loadBooks } from './ledger/load-books';

/** The organization as the next event would find it. */
export async function readBook(
  ctx: Context,
  organizationId: string,
  db: Transaction = ctx.db,
): Promise<UsageBook> {
  const now = ctx.clock.now();
  const footprints = new Map([[organizationId, footprintOf([], now)]]);
  const book = (await loadBooks(ctx, db, footprints, now)).get(organizationId);
  if (!book) throw notFound('organization');
  return book;
}
