import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { Command, Option } from 'commander';
import { presentImport, presentPreview } from '@/lib/api/core/imports';
import { parseOrThrow } from '@/lib/domain/errors';
import { formatNumber } from '@/lib/domain/format';
import {
  IMPORT_BOUNDS,
  importOptionsSchema,
  LIST_OPTIONS,
  SWITCHES,
} from '@/lib/domain/import/options';
import { spool } from '@/lib/infra/spool';
import { importUsage } from '@/lib/services/metering/imports/import-usage';
import type { ImportProgress, ImportRequest } from '@/lib/services/metering/imports/open-file';
import { previewImport } from '@/lib/services/metering/imports/preview-import';
import { describeFileFaults, flagOf, withFlags } from './file-faults';
import { progress, withContext } from './support';

const PROGRESS_EVERY_MS = 2000;
const SOME_ROWS_REFUSED = 2;

/** The API's options, each as a flag: `quantity_column` is `--quantity-column`. */
const FLAGS = Object.entries(importOptionsSchema.shape).map(([name, { description }]) => {
  const value = SWITCHES.includes(name) ? '' : ' <value>';
  const flag = new Option(flagOf(name) + value, description);
  if (LIST_OPTIONS.includes(name)) {
    flag.argParser((text, earlier: string[] = []) => [...earlier, text]);
  }
  return { name, flag };
});

export const importCommand = new Command('import')
  .description('import usage from a CSV file; exits with 2 if some rows were refused')
  .argument('<file>', 'a CSV file, or - for standard input')
  .option('--preview', 'Show what the import would store and charge, without doing it.')
  .action(async (path: string, flags: Record<string, unknown>) => {
    const given = FLAGS.map(({ name, flag }) => {
      const value = flags[flag.attributeName()];
      return [name, value === true ? 'true' : value];
    });
    const options = parseOrThrow(importOptionsSchema, Object.fromEntries(given), 'options');
    if (path !== '-') options.file_name ??= basename(path);
    const file = await spool(readBounded(path));
    try {
      await run({ file, options, onProgress: reportProgress() }, flags.preview === true);
    } catch (error) {
      const faults = describeFileFaults(error);
      throw faults ? new Error(`${faults}\nNothing was stored.`, { cause: error }) : error;
    } finally {
      await file.close();
    }
  });
for (const { flag } of FLAGS) importCommand.addOption(flag);

async function run(request: ImportRequest, preview: boolean): Promise<void> {
  const outcome = await withContext(async (ctx) =>
    preview
      ? presentPreview(await previewImport(ctx, request))
      : presentImport(await importUsage(ctx, { type: 'cli' }, request)),
  );
  const { errors } = 'expected' in outcome ? outcome.expected : outcome;
  for (const row of errors) row.message = withFlags(row.message);
  console.log(JSON.stringify(outcome, null, 2));
  if ('import_id' in outcome && outcome.refused > 0) process.exitCode = SOME_ROWS_REFUSED;
}

async function* readBounded(path: string): AsyncGenerator<Uint8Array> {
  const tooLarge = new Error(`A file may have at most ${formatNumber(IMPORT_BOUNDS.bytes)} bytes.`);
  if (path !== '-' && (await stat(path)).size > IMPORT_BOUNDS.bytes) throw tooLarge;
  let size = 0;
  for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
    size += (chunk as Buffer).length;
    if (size > IMPORT_BOUNDS.bytes) throw tooLarge;
    yield chunk as Buffer;
  }
}

function reportProgress(): (step: ImportProgress) => void {
  let lastMs = performance.now();
  return ({ phase, rows, share }) => {
    if (performance.now() - lastMs < PROGRESS_EVERY_MS) return;
    lastMs = performance.now();
    progress(`${phase}: ${formatNumber(rows)} rows, ${Math.floor(share * 100)}%`);
  };
}
