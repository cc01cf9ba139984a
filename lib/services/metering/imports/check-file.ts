import { excerpt, fileError, type FileFault } from '@/lib/domain/csv/file-error';
import { inferConventions } from '@/lib/domain/import/conventions';
import { IMPORT_BOUNDS } from '@/lib/domain/import/options';
import { faultAt, faultIn, readRow, type UsageRow } from '@/lib/domain/import/row-reader';
import { TOTALS_ROW, TotalsWatch } from '@/lib/domain/import/totals-row';
import type { Context } from '@/lib/services/context';
import { openFile, type ImportRequest, type UsageFile } from './open-file';

export interface CheckedFile<Tally> extends UsageFile {
  rowCount: number;
  organizationIds: Set<string>;
  tally: Tally;
}

/** Gathers something about a file from its rows. */
interface RowTally {
  add(row: UsageRow): void;
}

/** Reads every row and stores nothing. Throws `IMPORT_INVALID` unless all of them are well formed. */
export async function checkFile<Tally extends RowTally>(
  ctx: Context,
  request: ImportRequest,
  newTally: (file: UsageFile) => Tally,
): Promise<CheckedFile<Tally>> {
  const file = await openFile(ctx, request);
  let pass = await checkRows(ctx, request, file, newTally(file));
  // Most files have no ambiguous cell, and are spared the search for what settles one.
  if (pass.faults.some(({ option }) => option === 'date_order' || option === 'decimal_mark')) {
    const { csv, rules } = file;
    rules.conventions = await inferConventions(csv.rows(), rules.layout, rules.conventions);
    pass = await checkRows(ctx, request, file, newTally(file));
  }
  const [first, ...others] = pass.faults.slice(0, IMPORT_BOUNDS.listedRows);
  if (!first) return pass.checked;
  // A fault with no line lies in an option, and every row repeats it.
  throw first.line === undefined ? fileError(first) : fileError(first, ...others);
}

async function checkRows<Tally extends RowTally>(
  ctx: Context,
  { onProgress }: ImportRequest,
  file: UsageFile,
  tally: Tally,
): Promise<{ checked: CheckedFile<Tally>; faults: FileFault[] }> {
  const { csv, rules } = file;
  const checked = { ...file, rowCount: 0, organizationIds: new Set<string>(), tally };
  const faults: FileFault[] = [];
  const totals = new TotalsWatch();
  for await (const rows of csv.rows()) {
    const read = rows.map((row) => readRow(row, rules));
    await addExistingOrganizations(ctx, read, checked.organizationIds);
    for (const row of read) {
      if (!('usage' in row)) {
        faults.push(row);
      } else if (checked.organizationIds.has(row.organizationId)) {
        tally.add(row);
        totals.add(row, row.usage.quantity);
      } else {
        const message = `there is no organization "${excerpt(row.organizationId)}".`;
        faults.push(faultIn(row, rules.layout, 'organization_id', message));
      }
    }
    if (faults.length >= IMPORT_BOUNDS.listedRows) break;
    checked.rowCount += rows.length;
    onProgress?.({ phase: 'checking', rows: checked.rowCount, share: file.shareRead() });
  }
  const found = totals.find();
  if (found) faults.push(faultAt(found.row, rules.layout, found.labelAt, TOTALS_ROW));
  return { checked, faults };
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
