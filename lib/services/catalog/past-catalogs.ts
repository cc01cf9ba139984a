import { parseCatalog } from '@/lib/domain/catalog/convert';
import type { Catalog } from '@/lib/domain/catalog/types';
import type { PastCatalog } from '@/lib/domain/metering/terms-history';
import type { Transaction } from '@/lib/infra/database/types';
import { defineResource, type Context } from '@/lib/services/context';
import { getCatalog } from './get-catalog';

const MAX_CACHED = 100;

// A past version never changes.
const cache = defineResource('past-catalogs', () => new Map<number, Catalog>());

/** Undefined for a version from before versions were kept, or one that does not exist yet. */
export async function catalogAtVersion(
  ctx: Context,
  db: Transaction,
  version: number,
): Promise<Catalog | undefined> {
  const current = await getCatalog(ctx, db);
  return current.version === version ? current : readPastVersion(ctx, db, version);
}

/** The replaced versions that were in force at any of the instants, oldest first. */
export async function catalogsAt(
  ctx: Context,
  db: Transaction,
  instants: Date[],
): Promise<PastCatalog[]> {
  const times = instants.map((instant) => instant.getTime());
  const versions = await db.catalogVersion.findMany({
    where: { until: { gt: new Date(times.reduce((a, b) => Math.min(a, b))) } },
    omit: { document: true },
    orderBy: { version: 'asc' },
  });
  const found: PastCatalog[] = [];
  for (const { version, since, until } of versions) {
    const span = { sinceMs: since?.getTime() ?? 0, untilMs: until.getTime() };
    if (!times.some((ms) => span.sinceMs <= ms && ms < span.untilMs)) continue;
    found.push({ ...span, catalog: (await readPastVersion(ctx, db, version)) as Catalog });
  }
  return found;
}

async function readPastVersion(
  ctx: Context,
  db: Transaction,
  version: number,
): Promise<Catalog | undefined> {
  const known = cache(ctx);
  if (known.has(version)) return known.get(version);
  const row = await db.catalogVersion.findUnique({ where: { version } });
  if (!row) return undefined;
  if (known.size >= MAX_CACHED) known.clear();
  return known.set(version, parseCatalog(row.document)).get(version);
}
