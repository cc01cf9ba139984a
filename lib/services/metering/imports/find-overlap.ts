import { fileError } from '@/lib/domain/csv/file-error';
import type { AppError } from '@/lib/domain/errors';
import { formatDate } from '@/lib/domain/format';
import type { RowRules } from '@/lib/domain/import/row-reader';
import { mostlyShared } from '@/lib/domain/import/sample';
import type { Prisma, UsageImport } from '@/lib/infra/database/types';
import type { Context } from '@/lib/services/context';
import { BY_FILE, idSchemeOf, type IdRules } from './row-ids';
import type { Survey } from './survey';

/** Decides how the rows get their ids. Throws if those might let an imported row count again. */
export async function settleIds(ctx: Context, rules: RowRules, survey: Survey): Promise<IdRules> {
  const fingerprint = survey.fingerprint.toString();
  const storedByFile =
    survey.derivesDatedIds &&
    (await findStoredByFile(ctx, survey, `${fingerprint}_`)) !== undefined;
  const overlap = storedByFile ? undefined : await findOverlap(ctx, rules, survey);
  if (overlap) throw overlap;
  return { fingerprint, storedByFile, inTimeOrder: survey.inTimeOrder };
}

async function findOverlap(
  ctx: Context,
  { layout, options }: RowRules,
  survey: Survey,
): Promise<AppError | undefined> {
  const earlier = (where: Prisma.UsageImportWhereInput): Promise<UsageImport[]> =>
    ctx.db.usageImport.findMany({
      where: {
        source: options.source ?? '',
        undoneAt: null,
        OR: [{ accepted: null }, { accepted: { gt: 0 } }],
        ...where,
      },
      orderBy: { sequence: 'desc' },
    });
  // It was let through before, and has the same ids now.
  if ((await earlier({ fingerprint: survey.fingerprint.toString() })).length > 0) return undefined;

  const sharing = await earlier({ undatedSample: { hasSome: survey.undatedSample } });
  const alike = sharing.find((other) => mostlyShared(other.undatedSample, survey.undatedSample));
  if (alike) {
    return overlapError(
      `This file repeats rows of ${describe(alike)}. They have no time and no id, and would count twice.`,
      'Take them out of the file',
    );
  }
  if (!survey.derivesDatedIds) return undefined;

  const [otherScheme] = await earlier({
    idScheme: { not: idSchemeOf(layout) },
    organizationIds: { hasSome: [...survey.organizationIds] },
    meterKeys: { hasSome: [...survey.meterKeys] },
    firstAt: { lte: survey.lastAt },
    lastAt: { gte: survey.firstAt },
  });
  if (otherScheme) {
    return overlapError(
      `This file covers the same time as ${describe(otherScheme)}, which chose its rows by other columns. A row in both would count twice.`,
      'Filter by the same columns',
    );
  }

  const storedUntil = options.source ? undefined : await findStoredByFile(ctx, survey, BY_FILE);
  if (!storedUntil) return undefined;
  return overlapError(
    `Headroom 1.0 imported another file without ids for the same time, up to ${storedUntil.toISOString()}. A row in both would count twice.`,
    'Take the rows up to then out of the file',
  );
}

/** The latest time, within the file's, of a dated event whose id starts so. */
async function findStoredByFile(
  { db }: Context,
  { organizationIds, meterKeys, firstAt, lastAt }: Survey,
  idPrefix: string,
): Promise<Date | undefined> {
  const [{ latest }] = await db.$queryRaw<[{ latest: Date | null }]>`
    SELECT max(occurred_at) AS latest FROM usage_events
    WHERE organization_id = ANY(${[...organizationIds]}::text[])
      AND id > ${idPrefix} AND id < ${`${idPrefix}g`} AND id ~ '_[0-9a-f]{24}_[0-9]+$'
      AND timestamped AND meter_key = ANY(${[...meterKeys]}::text[])
      AND occurred_at BETWEEN ${firstAt?.toISOString()}::timestamptz
        AND ${lastAt?.toISOString()}::timestamptz`;
  return latest ?? undefined;
}

function describe({ id, startedAt }: UsageImport): string {
  return `the import of ${formatDate(startedAt)} (${id})`;
}

function overlapError(finding: string, remedy: string): AppError {
  const message = `${finding} ${remedy}; or, if this is other usage, give it a name of its own with source.`;
  return fileError({ option: 'source', message });
}
