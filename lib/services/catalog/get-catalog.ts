import type { Catalog } from '@/lib/domain/catalog/types';
import type { Transaction } from '@/lib/infra/database/types';
import { defineResource, type Context } from '@/lib/services/context';
import { readCatalog } from './catalog-store';

export type VersionedCatalog = Catalog & { version: number };

const cache = defineResource('catalog', () => ({
  latest: undefined as VersionedCatalog | undefined,
}));

/**
 * The current catalog. Inside a transaction, pass it; but not after `writeCatalog` in that
 * transaction, whose version may yet be rolled back.
 */
export async function getCatalog(
  ctx: Context,
  db: Transaction = ctx.db,
): Promise<VersionedCatalog> {
  return catalogSince(ctx, db, await readVersion(db));
}

/** The catalog at `version` or later, for a caller that has just read the version itself. */
export async function catalogSince(
  ctx: Context,
  db: Transaction,
  version: number,
): Promise<VersionedCatalog> {
  const slot = cache(ctx);
  if (slot.latest?.version === version) return slot.latest;
  const catalog = await readCatalog(db);
  // Reading takes several statements, and a save between them would mix two versions.
  const versionAfter = await readVersion(db);
  if (versionAfter !== version) return catalogSince(ctx, db, versionAfter);
  return (slot.latest = { ...catalog, version });
}

async function readVersion(db: Transaction): Promise<number> {
  return (await db.catalogHead.findFirstOrThrow({ select: { version: true } })).version;
}
