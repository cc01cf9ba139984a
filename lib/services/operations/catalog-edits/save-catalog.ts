import { parseCatalog, toDocument } from '@/lib/domain/catalog/convert';
import { diffCatalogs } from '@/lib/domain/catalog/diff';
import type { CatalogEdit } from '@/lib/domain/catalog/edits';
import type { Catalog } from '@/lib/domain/catalog/types';
import { sideOf, type Change } from '@/lib/domain/changes';
import { AppError } from '@/lib/domain/errors';
import type { Json, Transaction } from '@/lib/infra/database/types';
import { enqueue } from '@/lib/infra/jobs';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import { SYNC_CATALOG_TO_STRIPE } from '@/lib/services/billing/job-types';
import type { Context } from '@/lib/services/context';
import { announceLimitsChanged } from '@/lib/services/accounts/notices/limits-changed';
import { writeCatalog } from '@/lib/services/catalog/catalog-store';
import { findImpact, type Impact } from './find-impact';
import { getCatalog, type VersionedCatalog } from '@/lib/services/catalog/get-catalog';
import { assertUnused, holdUnused } from './guard-dependents';

interface EditRequest {
  edit: CatalogEdit;
  /** The version that the editor saw. Leave it out only when the edit sets single fields. */
  version?: number;
}

export interface EditResult {
  /** As it is, or would be, after the edit. */
  catalog: Catalog;
  /** The version now stored. */
  version: number;
  changes: Change[];
  impact: Impact;
}

/** What saving would change, and whom it would affect. It refuses what saving would refuse. */
export function previewCatalogEdit(ctx: Context, request: EditRequest): Promise<EditResult> {
  return getCatalog(ctx).then((current) => review(ctx, ctx.db, current, request));
}

/** The one way to change a catalog that is in use. An edit that changes nothing stores nothing. */
export function saveCatalog(ctx: Context, actor: Actor, request: EditRequest): Promise<EditResult> {
  return ctx.db.$transaction(async (tx) => {
    await tx.$executeRaw`SELECT FROM catalog_state FOR UPDATE`;
    const current = await getCatalog(ctx, tx);
    const result = await review(ctx, tx, current, request);
    const { catalog, changes } = result;
    if (changes.length === 0) return result;

    await holdUnused(tx, current, catalog, ctx.clock.now());
    const version = await writeCatalog(tx, catalog, ctx.clock.now());
    await recordAudit(ctx, tx, {
      actor,
      organizationId: null,
      action: 'catalog.changed',
      target: `version ${version}`,
      before: sideOf(changes, 'before') as Json,
      after: sideOf(changes, 'after') as Json,
    });
    await announceLimitsChanged(ctx, tx, null, 'catalog');
    if (changes.some(({ path }) => path[0] === 'plans' || path[0] === 'default_plan')) {
      await enqueue(tx, SYNC_CATALOG_TO_STRIPE, {}, { key: SYNC_CATALOG_TO_STRIPE.name });
    }
    return { ...result, version };
  });
}

async function review(
  ctx: Context,
  db: Transaction,
  current: VersionedCatalog,
  { edit, version = current.version }: EditRequest,
): Promise<EditResult> {
  if (version !== current.version) {
    throw new AppError(
      'EDIT_CONFLICT',
      `This edit began from version ${version} of the catalog, which is now at version ${current.version}. Reload to see what changed, then edit again.`,
      { details: { version: current.version } },
    );
  }
  // By way of the document, so that every edit meets the rules that a file meets.
  const catalog = parseCatalog(toDocument(edit(current)));
  await assertUnused(db, current, catalog, ctx.clock.now());
  const impact = await findImpact(db, current, catalog, ctx.clock.now());
  return { catalog, version, changes: diffCatalogs(current, catalog), impact };
}
