import { AppError, type Problem } from '@/lib/domain/errors';
import type { ErrorCode } from '@/lib/domain/error-codes';
import { formatNumber } from '@/lib/domain/format';
import { IMPORT_BOUNDS } from '@/lib/domain/import/options';
import { readRow, type UsageRow } from '@/lib/domain/import/row-reader';
import { BOUNDS } from '@/lib/domain/bounds';
import type { Verdict } from '@/lib/domain/metering/types';
import { isTransientDatabaseError } from '@/lib/infra/database/errors';
import type { Json } from '@/lib/infra/database/types';
import { recordAudit } from '@/lib/services/accounts/record-audit';
import type { Actor } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { runCommands } from '@/lib/services/metering/group-commit';
import { checkFile, type CheckedFile } from './check-file';
import { Fingerprint } from './fingerprint';
import type { ImportRequest, UsageFile } from './open-file';

interface RefusedRow extends Pick<Problem, 'code' | 'message'> {
  line: number;
  id: string;
}

export interface ImportResult {
  file: UsageFile;
  accepted: number;
  duplicate: number;
  refused: number;
  refusedByCode: Partial<Record<ErrorCode, number>>;
  /** The first few. */
  refusedRows: RefusedRow[];
}

/**
 * Checks the whole file, then meters its rows in order. They commit a batch at a time, so that live
 * traffic is never held up; an import that is cut short is finished by running it again.
 */
export async function importUsage(
  ctx: Context,
  actor: Actor,
  request: ImportRequest,
): Promise<ImportResult> {
  const file = await checkFile(ctx, request, ({ rules }) => new Fingerprint(rules.layout));
  const [only, ...others] = file.organizationIds;
  const organizationId = only !== undefined && others.length === 0 ? only : null;
  const audit = (action: string, after: Json): Promise<void> =>
    recordAudit(ctx, ctx.db, { actor, organizationId, action, target: `${file.tally}`, after });

  // Written first, so that even an import whose process is killed is on record.
  await audit('import.started', { rows: file.rowCount, options: request.options });
  const result = await storeRows(ctx, request, file);
  const { accepted, duplicate, refused } = result;
  await audit('import.finished', { accepted, duplicate, refused });
  return result;
}

async function storeRows(
  ctx: Context,
  { onProgress }: ImportRequest,
  file: CheckedFile<Fingerprint>,
): Promise<ImportResult> {
  const totals = { accepted: 0, duplicate: 0, refused: 0 };
  const result: ImportResult = { file, ...totals, refusedByCode: {}, refusedRows: [] };
  const idPrefix = `${file.tally}_`;
  let done = 0;
  const store = async (rows: UsageRow[]): Promise<void> => {
    const commands = rows.map(({ organizationId, usage }, index) => {
      usage.id ||= `${idPrefix}${done + index + 1}`;
      return { organizationId, command: { type: 'record' as const, usage } };
    });
    const verdicts = await runCommands(ctx, commands).catch((error: unknown) => {
      throw interrupted(error, done, file.rowCount);
    });
    rows.forEach((row, index) => count(result, row, verdicts[index] as Verdict, idPrefix));
    done += rows.length;
    onProgress?.({ phase: 'storing', rows: done, share: done / file.rowCount });
  };

  let batch: UsageRow[] = [];
  for await (const rows of file.csv.rows()) {
    for (const row of rows) {
      // The same bytes under the same rules: it reads as it did when it was checked.
      batch.push(readRow(row, file.rules) as UsageRow);
      if (batch.length < BOUNDS.batchEvents) continue;
      await store(batch);
      batch = [];
    }
  }
  if (batch.length > 0) await store(batch);
  return result;
}

function count(result: ImportResult, row: UsageRow, verdict: Verdict, idPrefix: string): void {
  result[verdict.status] += 1;
  if (verdict.status !== 'refused') return;
  const { code } = verdict.problem;
  result.refusedByCode[code] = (result.refusedByCode[code] ?? 0) + 1;
  if (result.refusedRows.length >= IMPORT_BOUNDS.listedRows) return;
  const { id } = row.usage;
  let { message } = verdict.problem;
  if (code === 'PERIOD_FINALIZED') message += ' To keep it unbilled, import with history=true.';
  if (code === 'IDEMPOTENCY_CONFLICT' && id.startsWith(idPrefix)) {
    message = 'These rows were imported before, in another order or with other details.';
  }
  result.refusedRows.push({ line: row.line, id, code, message });
}

function interrupted(cause: unknown, done: number, total: number): unknown {
  const busy = cause instanceof AppError && cause.code === 'SERVICE_UNAVAILABLE';
  if (!busy && !isTransientDatabaseError(cause)) return cause;
  const message =
    `The database was unavailable after ${formatNumber(done)} of ${formatNumber(total)} rows. ` +
    'Import the same file again: the rows already stored will not count twice.';
  return new AppError('SERVICE_UNAVAILABLE', message, { retryAfterSeconds: 1, cause });
}
