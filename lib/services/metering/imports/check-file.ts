import { BOUNDS } from '@/lib/domain/bounds';
import { excerpt, fileError, type FileFault } from '@/lib/domain/csv/file-error';
import { inferConventions } from '@/lib/domain/import/conventions';
import { faultAt, faultIn } from '@/lib/domain/import/faults';
import { IMPORT_BOUNDS } from '@/lib/domain/import/options';
import { passes } from '@/lib/domain/import/row-filter';
import { readRow, type UsageRow } from '@/lib/domain/import/row-reader';
import { TOTALS_ROW, TotalsWatch } from '@/lib/domain/import/totals-row';
import type { Context } from '@/lib/services/context';
import { settleIds } from './find-overlap';
import { openFile, type ImportRequest, type UsageFile } from './open-file';
import { idGiver, type IdRules } from './row-ids';
import { Survey } from './survey';

const LISTED_VALUES = 10;

type RowWatcher = (row: UsageRow) => void;

export interface CheckedFile extends UsageFile {
  survey: Survey;
  ids: IdRules;
}

/**
 * Reads every row and stores nothing. Throws `IMPORT_INVALID` unless the file is fit to import.
 * @param onRow may see a row twice
 */
export async function checkFile(
  ctx: Context,
  request: ImportRequest,
  onRow?: RowWatcher,
): Promise<CheckedFile> {
  const file = await openFile(ctx, request);
  const { csv, rules } = file;
  let pass = await checkRows(ctx, request, file, onRow);
  // Most files have no ambiguous cell, and are spared the search for what settles one.
  if (pass.faults.some(({ option }) => option === 'date_order' || option === 'decimal_mark')) {
    rules.conventions = await inferConventions(csv.rows(), rules.layout, rules.conventions);
    pass = await checkRows(ctx, request, file, onRow);
  }
  const { survey, faults } = pass;
  const [first, ...others] = faults.slice(0, IMPORT_BOUNDS.listedRows);
  // A fault with no line lies in an option, and every row repeats it.
  if (first) throw first.line === undefined ? fileError(first) : fileError(first, ...others);
  if (survey.rows === 0 && survey.skipped > 0) await checkFilterMatches(file);
  return { ...file, survey, ids: await settleIds(ctx, rules, survey) };
}

/** A checked file's rows, each with an id, in the order of the file. */
export async function* batchesOf({ csv, rules, ids }: CheckedFile): AsyncGenerator<UsageRow[]> {
  const giveId = idGiver(rules, ids);
  let batch: UsageRow[] = [];
  for await (const rows of csv.rows()) {
    for (const row of rows) {
      // The same bytes under the same rules: it reads as it did when it was checked.
      const read = readRow(row, rules) as UsageRow | undefined;
      if (!read) continue;
      giveId(read);
      if (batch.push(read) < BOUNDS.batchEvents) continue;
      yield batch;
      batch = [];
    }
  }
  if (batch.length > 0) yield batch;
}

async function checkRows(
  ctx: Context,
  { onProgress }: ImportRequest,
  { csv, rules, shareRead }: UsageFile,
  onRow: RowWatcher | undefined,
): Promise<{ survey: Survey; faults: FileFault[] }> {
  const survey = new Survey(rules);
  const faults: FileFault[] = [];
  const totals = new TotalsWatch();
  const existing = new Set<string>();
  for await (const rows of csv.rows()) {
    const read = rows.flatMap((row) => readRow(row, rules) ?? []);
    survey.skipped += rows.length - read.length;
    await addExistingOrganizations(ctx, read, existing);
    for (const row of read) {
      if (!('usage' in row)) {
        faults.push(row);
      } else if (existing.has(row.organizationId)) {
        survey.add(row);
        onRow?.(row);
        totals.add(row, row.writtenQuantity);
      } else {
        const message = `there is no organization "${excerpt(row.organizationId)}".`;
        faults.push(faultIn(row, rules.layout, 'organization_id', message));
      }
    }
    if (faults.length >= IMPORT_BOUNDS.listedRows) break;
    onProgress?.({ phase: 'checking', rows: survey.rows + survey.skipped, share: shareRead() });
  }
  const found = totals.find();
  if (found) faults.push(faultAt(found.row, rules.layout, found.labelAt, TOTALS_ROW));
  return { survey, faults };
}

/** A filter that no row passes is far more often a misspelling than a wish. */
async function checkFilterMatches({ csv, rules: { layout } }: UsageFile): Promise<void> {
  const seen = layout.filters.map(({ at }) => ({ at, values: new Set<string>() }));
  for await (const rows of csv.rows()) {
    for (const { cells } of rows) {
      if (passes(cells, layout.filters)) return;
      for (const { at, values } of seen) {
        if (values.size < LISTED_VALUES) values.add(`"${excerpt(cells[at] ?? '')}"`);
      }
    }
  }
  const held = seen.map(
    ({ at, values }) =>
      `The column "${excerpt(layout.names[at] ?? '')}" has ${[...values].join(', ')}.`,
  );
  throw fileError({ option: 'filter', message: `filter: no row passes. ${held.join(' ')}` });
}

async function addExistingOrganizations(
  ctx: Context,
  rows: (UsageRow | FileFault)[],
  known: Set<string>,
): Promise<void> {
  const named = new Set(rows.flatMap((row) => ('usage' in row ? row.organizationId : [])));
  const unknown = [...named].filter((id) => !known.has(id));
  if (unknown.length === 0) return;
  const found = await ctx.db.$queryRaw<{ id: string }[]>`
    SELECT id FROM organizations WHERE id = ANY(${unknown}::text[])`;
  for (const { id } of found) known.add(id);
}
