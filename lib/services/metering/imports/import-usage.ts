import { AppError } from '@/lib/domain/errors';
import { formatNumber } from '@/lib/domain/format';
import type { Verdict } from '@/lib/domain/metering/types';
import { isTransientDatabaseError } from '@/lib/infra/database/errors';
import type { Actor } from '@/lib/services/accounts/caller';
import type { Context } from '@/lib/services/context';
import { runCommands } from '@/lib/services/metering/group-commit';
import { batchesOf, checkFile } from './check-file';
import { logEnd, logStart } from './import-log';
import type { ImportRequest } from './open-file';
import { Outcomes } from './outcomes';

export interface ImportResult {
  importId: string;
  outcomes: Outcomes;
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
  const file = await checkFile(ctx, request);
  const total = file.survey.rows;
  // Written first, so that even an import whose process is killed is on record.
  const importId = await logStart(ctx, actor, file);
  const outcomes = new Outcomes(file);
  for await (const rows of batchesOf(file)) {
    const commands = rows.map(({ organizationId, usage }) => ({
      organizationId,
      command: { type: 'record' as const, usage: Object.assign(usage, { importId }) },
    }));
    const verdicts = await runCommands(ctx, commands).catch((error: unknown) => {
      throw interrupted(error, outcomes.rows, total);
    });
    rows.forEach((row, index) => outcomes.add(row, verdicts[index] as Verdict));
    request.onProgress?.({ phase: 'storing', rows: outcomes.rows, share: outcomes.rows / total });
  }
  await logEnd(ctx, actor, importId, outcomes);
  return { importId, outcomes };
}

function interrupted(cause: unknown, done: number, total: number): unknown {
  const busy = cause instanceof AppError && cause.code === 'SERVICE_UNAVAILABLE';
  if (!busy && !isTransientDatabaseError(cause)) return cause;
  const message =
    `The database was unavailable after ${formatNumber(done)} of ${formatNumber(total)} rows. ` +
    'Import the same file again: the rows already stored will not count twice.';
  return new AppError('SERVICE_UNAVAILABLE', message, { retryAfterSeconds: 1, cause });
}
