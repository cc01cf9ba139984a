import type { ImportOptions } from '@/lib/domain/import/options';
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
  const { counts, file } = outcomes;
  return ctx.db.$transaction(async (tx) => {
    await tx.usageImport.updateMany({ where: { id }, data: counts });
    const organizationId = onlyOf(file.survey.organizationIds);
    const entry = { action: 'import.finished', target: id, after: counts };
    await recordAudit(ctx, tx, { actor, organizationId, ...entry });
  });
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
