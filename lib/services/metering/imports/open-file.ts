import { invalidField } from '@/lib/domain/errors';
import { expectedNames, layOut, type Row } from '@/lib/domain/import/layout';
import type { ImportOptions } from '@/lib/domain/import/options';
import type { RowRules } from '@/lib/domain/import/row-reader';
import { isKnownEncoding } from '@/lib/infra/csv/decode-text';
import { openCsv, type CsvFile } from '@/lib/infra/csv/read-csv';
import type { Spool } from '@/lib/infra/spool';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import type { Context } from '@/lib/services/context';

export interface ImportProgress {
  /** A preview prices where an import stores. */
  phase: 'checking' | 'pricing' | 'storing';
  /** Done in this phase. */
  rows: number;
  /** Of this phase, from 0 to 1. */
  share: number;
}

export interface ImportRequest {
  file: Spool;
  options: ImportOptions;
  onProgress?(progress: ImportProgress): void;
}

export interface UsageFile {
  csv: CsvFile;
  rules: RowRules;
  /** How far the pass under way has come, from 0 to 1. */
  shareRead(): number;
}

export async function openFile(ctx: Context, { file, options }: ImportRequest): Promise<UsageFile> {
  const { encoding, date_order, decimal_mark } = options;
  if (encoding !== undefined && !isKnownEncoding(encoding)) {
    throw invalidField('encoding', 'must name an encoding, such as windows-1251 or shift_jis');
  }
  let bytesRead = 0;
  async function* source(): AsyncGenerator<Uint8Array> {
    bytesRead = 0;
    for await (const bytes of file.read()) {
      bytesRead += bytes.length;
      yield bytes;
    }
  }
  const remedy = "Add one, or name the file's own columns with quantity_column and the like.";
  const csv = await openCsv(source, { expected: expectedNames(options), encoding, remedy });
  const rules = {
    layout: layOut(csv.header, await firstRow(csv), options),
    options,
    conventions: { delimiter: csv.delimiter, date_order, decimal_mark },
    catalog: await getCatalog(ctx),
    now: ctx.clock.now(),
  };
  return { csv, rules, shareRead: () => bytesRead / file.size };
}

async function firstRow(csv: CsvFile): Promise<Row | undefined> {
  for await (const [row] of csv.rows()) if (row) return row;
  return undefined;
}
