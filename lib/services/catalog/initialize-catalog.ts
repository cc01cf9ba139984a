import type { Context } from '@/lib/services/context';
import { writeCatalog } from './catalog-store';
import { readCatalogSource } from './read-catalog-source';

/** Loads HEADROOM_CATALOG into an empty database. From then on, admins own the catalog. */
export async function initializeCatalog(ctx: Context): Promise<void> {
  if (await ctx.db.catalogHead.count()) return;
  const catalog = readCatalogSource(ctx, ctx.config.catalog);
  await ctx.db.$transaction(async (tx) => {
    await tx.$executeRaw`LOCK TABLE catalog_state IN EXCLUSIVE MODE`;
    if (!(await tx.catalogHead.count())) await writeCatalog(tx, catalog, ctx.clock.now());
  });
}
