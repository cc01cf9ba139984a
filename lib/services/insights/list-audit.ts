import type { Catalog } from '@/lib/domain/catalog/types';
import { listChanges, type Change } from '@/lib/domain/changes';
import type { AuditEntry, Prisma } from '@/lib/infra/database/types';
import {
  withOrganizationNames,
  type Named,
} from '@/lib/services/accounts/organizations/organization-names';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';

interface AuditQuery {
  /** What the action is about: the "budget" of "budget.set". */
  topic?: string;
  /** An entry's id: only older ones are listed. */
  before?: bigint;
  pageSize: number;
}

type AuditRow = Named<AuditEntry> & { changes: Change[] };

export interface AuditPage {
  /** Newest first. */
  entries: AuditRow[];
  /** The `before` of the next page. */
  next: bigint | null;
  /** For the names of plans and meters. */
  catalog: Catalog;
}

/** For system admins: every entry, or one organization's. */
export async function listAudit(
  ctx: Context,
  { organizationId, topic, before, pageSize }: AuditQuery & { organizationId?: string },
): Promise<AuditPage> {
  const found = await ctx.db.auditEntry.findMany({
    where: {
      organizationId,
      ...(await olderThan(ctx, before, organizationId)),
      action: topic && { startsWith: `${topic}.` },
    },
    orderBy: [{ createdAt: 'desc' }, { id: 'desc' }],
    take: pageSize + 1,
  });
  const entries = await withOrganizationNames(ctx, found.slice(0, pageSize));
  return {
    entries: entries.map((entry) => ({
      ...entry,
      changes: listChanges(entry.before ?? {}, entry.after ?? {}),
    })),
    next: found.length > pageSize ? (entries.at(-1)?.id ?? null) : null,
    catalog: await getCatalog(ctx),
  };
}

/** For an organization: its own entries, without which of the operator's staff made them. */
export async function listActivity(
  ctx: Context,
  organizationId: string,
  query: AuditQuery,
): Promise<AuditPage> {
  const page = await listAudit(ctx, { ...query, organizationId });
  const entries = page.entries.map((entry) =>
    entry.actorType === 'admin' ? { ...entry, actorId: null, actorName: null } : entry,
  );
  return { ...page, entries };
}

async function olderThan(
  ctx: Context,
  id?: bigint,
  organizationId?: string,
): Promise<Prisma.AuditEntryWhereInput> {
  if (id === undefined) return {};
  const entry = await ctx.db.auditEntry.findFirst({ where: { organizationId, id } });
  if (!entry) return { id: { lt: id } };
  const { createdAt } = entry;
  return {
    createdAt: { lte: createdAt },
    OR: [{ createdAt: { lt: createdAt } }, { id: { lt: id } }],
  };
}
