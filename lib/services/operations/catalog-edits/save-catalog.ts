import { isDeepStrictEqual } from 'node:util';
import { parseCatalog, toDocument } from '@/lib/domain/catalog/convert';
import { diffCatalogs } from '@/lib/domain/catalog/diff';
import type { CatalogEdit } from '@/lib/domain/catalog/edits';
import { findPlan } from '@/lib/domain/catalog/lookup';
import type { Catalog } from '@/lib/domain/catalog/types';
import { editWarnings, type CatalogWarning } from '@/lib/domain/catalog/warnings';
import { sideOf, type Change } from '@/lib/domain/changes';
import { AppError } from '@/lib/domain/errors';
import type { Json, Transaction } from '@/lib/infra/database/types';
import { enqueue } from '@/lib/infra/jobs';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import { SYNC_CATALOG_TO_STRIPE } from '@/lib/services/billing/job-types';
import type { Context } from '@/lib/services/context';
import { announceLimitsChanged } from '@/lib/services/accounts/notices/limits-changed';
import { checksumOf, type Origin } from '@/lib/services/catalog/catalog-file';
import { catalogAtVersion } from '@/lib/services/catalog/past-catalogs';
import { writeCatalog } from '@/lib/services/catalog/catalog-store';
import { ALIGN_PLAN_PERIODS } from '@/lib/services/metering/periods/jobs';
import type { FenceTarget } from '@/lib/services/metering/usage-fence';
import { findImpact, type Impact } from './find-impact';
import { getCatalog, type VersionedCatalog } from '@/lib/services/catalog/get-catalog';
import { auditTarget, carryOver, type OthersChange, type Overwrite } from './carry-over';
import { assertUnused, holdUnused, usageAtRisk, withoutUsageOf } from './guard-dependents';

export interface EditRequest {
  edit: CatalogEdit;
  /** The version that must still be stored. Leave it out only when the edit sets single fields. */
  version?: number;
  /** The version that the editor began from: a form's number, or the origin of a file. */
  basedOn?: number | Origin;
  overwrite?: Overwrite;
}

export interface EditResult {
  /** As it is, or would be, after the edit. */
  catalog: Catalog;
  /** The version now stored. */
  version: number;
  /** The version that an applied file was exported from, if that was here. */
  fileOfVersion?: number;
  changes: Change[];
  /** What was saved since the edit began, and is not in it. */
  others: OthersChange[];
  warnings: CatalogWarning[];
  impact: Impact;
}

const FOREIGN_FILE: CatalogWarning = {
  code: 'foreign_file',
  field: 'exported_from',
  message: 'This file was exported from another installation, so it replaces the whole catalog.',
};

/** What saving would change, and whom it would affect. It refuses what saving would refuse. */
export function previewCatalogEdit(
  ctx: Context,
  actor: Actor,
  request: EditRequest,
): Promise<EditResult> {
  return getCatalog(ctx).then((current) => review(ctx, ctx.db, actor, current, request));
}

/** The one way to change a catalog that is in use. An edit that changes nothing stores nothing. */
export function saveCatalog(ctx: Context, actor: Actor, request: EditRequest): Promise<EditResult> {
  // Only an edit that has passed its checks puts off any usage. It is then checked again.
  const save = async (fenced: FenceTarget[]): Promise<EditResult> => {
    const outcome = await withoutUsageOf(ctx, fenced, () => store(ctx, actor, request, fenced));
    return 'needsFence' in outcome ? save(outcome.needsFence) : outcome;
  };
  return save([]);
}

function store(
  ctx: Context,
  actor: Actor,
  request: EditRequest,
  fenced: FenceTarget[],
): Promise<EditResult | { needsFence: FenceTarget[] }> {
  return ctx.db.$transaction(async (tx) => {
    await tx.$executeRaw`SELECT FROM catalog_state FOR UPDATE`;
    const current = await getCatalog(ctx, tx);
    const result = await review(ctx, tx, actor, current, request);
    const { catalog, changes } = result;
    const unreviewed = request.version === undefined && request.overwrite === undefined;
    if (unreviewed && result.others.some(({ conflict }) => conflict)) {
      const message = 'Someone else has changed the same thing meanwhile. Reload to see it.';
      throw new AppError('EDIT_CONFLICT', message, { details: { version: current.version } });
    }
    if (changes.length === 0) return result;

    const atRisk = usageAtRisk(current, catalog);
    if (!isDeepStrictEqual(atRisk, fenced)) return { needsFence: atRisk };
    await holdUnused(tx, current, catalog, ctx.clock.now());
    const version = await writeCatalog(tx, catalog, ctx.clock.now());
    await recordAudit(ctx, tx, {
      actor,
      organizationId: null,
      action: 'catalog.changed',
      target: auditTarget(version, result.fileOfVersion),
      before: sideOf(changes, 'before') as Json,
      after: sideOf(changes, 'after') as Json,
    });
    await announceLimitsChanged(ctx, tx, null, 'catalog');
    if (changes.some(({ path }) => path[0] === 'plans' || path[0] === 'default_plan')) {
      await enqueue(tx, SYNC_CATALOG_TO_STRIPE, {}, { key: SYNC_CATALOG_TO_STRIPE.name });
    }
    for (const { key: planKey, usagePeriod } of catalog.plans) {
      const before = findPlan(current, planKey)?.usagePeriod ?? usagePeriod;
      if (before !== usagePeriod) await enqueue(tx, ALIGN_PLAN_PERIODS, { planKey });
    }
    return { ...result, version };
  });
}

async function review(
  ctx: Context,
  db: Transaction,
  actor: Actor,
  current: VersionedCatalog,
  { edit, version = current.version, basedOn, overwrite }: EditRequest,
): Promise<EditResult> {
  if (version !== current.version) throw staleEdit(version, current);
  const base = await findBase(ctx, db, current, basedOn);
  // By way of the document, so that every edit meets the rules that a file meets.
  const edited = parseCatalog(toDocument(edit(base ?? current)));
  const isFile = typeof basedOn === 'object';
  const { catalog, others } =
    base && base.version !== current.version
      ? await carryOver(db, actor, current, { base, edited, isFile, overwrite })
      : { catalog: edited, others: [] };
  await assertUnused(db, current, catalog, ctx.clock.now());
  return {
    catalog,
    version,
    fileOfVersion: isFile ? base?.version : undefined,
    changes: diffCatalogs(current, catalog),
    others,
    warnings: [...(isFile && !base ? [FOREIGN_FILE] : []), ...editWarnings(current, catalog)],
    impact: await findImpact(db, current, catalog, ctx.clock.now()),
  };
}

/** None for a file that was written by hand or exported elsewhere: it replaces the whole catalog. */
async function findBase(
  ctx: Context,
  db: Transaction,
  current: VersionedCatalog,
  basedOn: EditRequest['basedOn'],
): Promise<VersionedCatalog | undefined> {
  if (basedOn === undefined) return undefined;
  const version = typeof basedOn === 'number' ? basedOn : basedOn.version;
  const catalog = await catalogAtVersion(ctx, db, version);
  if (typeof basedOn === 'object') {
    return catalog && checksumOf(catalog) === basedOn.checksum
      ? { ...catalog, version }
      : undefined;
  }
  if (!catalog) throw staleEdit(version, current);
  return { ...catalog, version };
}

function staleEdit(version: number, current: VersionedCatalog): AppError {
  return new AppError(
    'EDIT_CONFLICT',
    `This edit began from version ${version} of the catalog, which is now at version ${current.version}. Reload to see what changed, then edit again.`,
    { details: { version: current.version } },
  );
}
