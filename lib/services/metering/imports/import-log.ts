import { notFound } from '@/lib/domain/errors';
import type { ImportOptions } from '@/lib/domain/import/options';
import { nanosToDollars } from '@/lib/domain/money';
import type { UsageImport } from '@/lib/infra/database/types';
import { newId } from '@/lib/infra/ids';
import type { Actor } from '@/lib/services/accounts/caller';
import { withOrganizationNames } from '@/lib/services/accounts/organizations/organization-names';
import { actorFields, recordAudit } from '@/lib/services/accounts/record-audit';
import type { Context } from '@/lib/services/context';
import type { CheckedFile } from './check-file';
import type { Outcomes } from './outcomes';
import { idSchemeOf } from './row-ids';

export interface PastImport extends Omit<UsageImport, 'options'> {
  options: ImportOptions;
  /** Empty unless the file named exactly one. */
  organizationId: string;
  organizationName: string;
}

/** Gives the import's id. */
export async function logStart(ctx: Context, actor: Actor, file: CheckedFile): Promise<string> {
  const { survey, rules } = file;
  const { options } = rules;
  const id = newId('import');
  await ctx.db.$transaction(async (tx) => {
    await tx.usageImport.createMany({
      data: {
        id,
        ...(await actorFields(tx, actor)),
        options,
        organizationIds: [...survey.organizationIds],
        meterKeys: [...survey.meterKeys].sort(),
        firstAt: survey.firstAt,
        lastAt: survey.lastAt,
        rows: survey.rows,
        undatedRows: survey.undatedRows,
        skipped: survey.skipped,
        source: options.source ?? '',
        fingerprint: file.ids.fingerprint,
        idScheme: survey.derivesDatedIds ? idSchemeOf(rules.layout) : null,
        undatedSample: survey.undatedSample,
        startedAt: ctx.clock.now(),
      },
    });
    const entry = { action: 'import.started', target: id, after: { rows: survey.rows, options } };
    await recordAudit(ctx, tx, { actor, organizationId: onlyOf(survey.organizationIds), ...entry });
  });
  return id;
}

export function logEnd(ctx: Context, actor: Actor, id: string, outcomes: Outcomes): Promise<void> {
  const { counts, chargeNanos, file } = outcomes;
  return ctx.db.$transaction(async (tx) => {
    // An undo while it ran has missed the later rows.
    const data = { ...counts, chargeNanos, undoneAt: null };
    await tx.usageImport.updateMany({ where: { id }, data });
    const organizationId = onlyOf(file.survey.organizationIds);
    const entry = {
      action: 'import.finished',
      target: id,
      after: { ...counts, charge_usd: nanosToDollars(chargeNanos) },
    };
    await recordAudit(ctx, tx, { actor, organizationId, ...entry });
  });
}

/** Where an import's events can be: `to` is not included. */
export async function reachOfImport(
  ctx: Context,
  id: string,
): Promise<{ id: string; organizationIds: string[]; from: Date; to?: Date }> {
  const found = await ctx.db.usageImport.findUnique({ where: { id } });
  if (!found) throw notFound('import');
  const { organizationIds, firstAt, lastAt, startedAt, undatedRows } = found;
  // A row with no time is dated as it is stored.
  const from = firstAt && firstAt < startedAt ? firstAt : startedAt;
  const to = lastAt && undatedRows === 0 ? new Date(lastAt.getTime() + 1) : undefined;
  return { id, organizationIds, from, to };
}

export async function logUndone(ctx: Context, id: string): Promise<void> {
  const data = { undoneAt: ctx.clock.now() };
  await ctx.db.usageImport.updateMany({ where: { id, undoneAt: null }, data });
}

/** Newest first. */
export async function listImports(
  ctx: Context,
  { limit, offset }: { limit: number; offset: number },
): Promise<{ total: number; imports: PastImport[] }> {
  const found = await ctx.db.usageImport.findMany({
    orderBy: { sequence: 'desc' },
    take: limit,
    skip: offset,
  });
  const imports = found.map((stored) => ({
    ...stored,
    options: stored.options as ImportOptions,
    organizationId: onlyOf(stored.organizationIds) ?? '',
  }));
  return {
    total: await ctx.db.usageImport.count(),
    imports: await withOrganizationNames(ctx, imports),
  };
}

function onlyOf([only, second]: Iterable<string>): string | null {
  return second === undefined ? (only ?? null) : null;
}
