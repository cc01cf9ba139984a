import { actorTitle } from '@/lib/domain/audit/describe-entry';
import { mergeCatalogs, type LaterChange } from '@/lib/domain/catalog/merge';
import type { Catalog } from '@/lib/domain/catalog/types';
import { listChanges } from '@/lib/domain/changes';
import type { AuditEntry, Transaction } from '@/lib/infra/database/types';
import { idOf, type Actor } from '@/lib/services/accounts/caller';
import type { VersionedCatalog } from '@/lib/services/catalog/get-catalog';

/** Which of the changes that others have saved meanwhile an edit replaces. */
export const OVERWRITES = ['none', 'conflicts', 'all'] as const;
export type Overwrite = (typeof OVERWRITES)[number];

export interface OthersChange extends LaterChange {
  by: string;
  at: Date | null;
  kept: boolean;
}

export interface StaleEdit {
  base: VersionedCatalog;
  /** What the edit makes of `base`. */
  edited: Catalog;
  isFile: boolean;
  overwrite?: Overwrite;
}

/** What the audit log calls a save. */
export function auditTarget(version: number, fileOfVersion?: number): string {
  return `version ${version}${fileOfVersion === undefined ? '' : fileSuffix(fileOfVersion)}`;
}

const fileSuffix = (version: number): string => `, from a file of version ${version}`;

/** Makes an edit of an earlier version on the stored one, and tells what others did in between. */
export async function carryOver(
  db: Transaction,
  actor: Actor,
  stored: VersionedCatalog,
  { base, edited, isFile, overwrite = 'none' }: StaleEdit,
): Promise<{ catalog: Catalog; others: OthersChange[] }> {
  const saves = await savesSince(db, base.version, stored.version);
  const others: OthersChange[] = [];
  const catalog = mergeCatalogs({ base, yours: edited, stored }, (change) => {
    const save = saves.find(({ paths }) => paths.some((path) => overlap(path, change.path)));
    // A file that is kept in version control is applied again and again, over its own changes.
    const sameFile = isFile && save?.target?.endsWith(fileSuffix(base.version));
    if (save && sameFile && madeBy(save, actor)) return false;
    const kept = overwrite === 'none' || (overwrite === 'conflicts' && !change.conflict);
    const by = save ? actorTitle(save) : 'Someone';
    others.push({ ...change, by, at: save?.createdAt ?? null, kept });
    return kept;
  });
  return { catalog, others };
}

/** Newest first. Each version has one entry. */
async function savesSince(
  db: Transaction,
  after: number,
  upTo: number,
): Promise<(AuditEntry & { paths: string[][] })[]> {
  const entries = await db.auditEntry.findMany({
    where: { organizationId: '', action: 'catalog.changed' },
    orderBy: { id: 'desc' },
    take: upTo - after,
  });
  return entries.map((entry) => ({
    ...entry,
    paths: listChanges(entry.before ?? {}, entry.after ?? {}).map(({ path }) => path),
  }));
}

function madeBy({ actorType, actorId }: AuditEntry, actor: Actor): boolean {
  return actorId === null ? actorType === actor.type : actorId === idOf(actor);
}

/** Whether one lies within the other. */
function overlap(one: string[], other: string[]): boolean {
  return one.slice(0, other.length).every((step, index) => step === other[index]);
}
