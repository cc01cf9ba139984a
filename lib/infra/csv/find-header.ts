import { parse } from 'csv-parse/sync';
import { columnKey } from '@/lib/domain/csv/column-key';
import { excerpt, fileError } from '@/lib/domain/csv/file-error';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_TITLE_LINES = 50;

/** Rows may end in any way, even within one file, and a quote inside a word is only a quote. */
export const DIALECT = {
  record_delimiter: ['\r\n', '\n', '\r'],
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
};

export interface Header {
  cells: string[];
  delimiter: string;
  line: number;
  /** Where it starts in the text, in UTF-16 units. */
  offset: number;
}

/** Without padding, which takes in no-break spaces and a stray byte-order mark. */
export function trimCell(cell: string): string {
  const trimmed = cell.trim();
  // The parser leaves the quotes on a quoted cell that has spaces after it.
  const padded = trimmed !== cell && trimmed.length > 1 && /^".*"$/s.test(trimmed);
  return padded ? trimmed.slice(1, -1).trim() : trimmed;
}

/**
 * The header is the first line to hold two of the expected names, which passes over any title; or
 * failing that, the widest to hold one. The delimiter is the one that splits it so.
 */
export function findHeader(start: string, expected: readonly string[], remedy = ''): Header {
  const keys = new Set(expected.map(columnKey));
  const declared = /^"?sep=(.)"?\s*$/im.exec(start.slice(0, 10))?.[1];
  let best: (Header & { known: number }) | undefined;
  let offset = 0;
  const lines = start.split(/(?<=\n|\r(?!\n))/, MAX_TITLE_LINES + 1);
  for (const [index, text] of lines.entries()) {
    for (const delimiter of declared ? [declared] : DELIMITERS) {
      const cells = firstRow(start.slice(offset), delimiter);
      const known = cells.filter((cell) => keys.has(columnKey(cell))).length;
      const wider = known === best?.known && cells.length > best.cells.length;
      if (known > (best?.known ?? 0) || wider) {
        best = { cells, delimiter, line: index + 1, offset, known };
      }
    }
    if (best && best.known >= 2) break;
    offset += text.length;
  }
  if (best) return best;

  const line = lines.findIndex((text) => text.trim() !== '') + 1;
  if (line === 0) throw fileError({ message: 'The file is empty.' });
  const value = excerpt(lines[line - 1]?.trim() ?? '');
  const message = `"${value}" is not a header: no line has a column named ${expected.join(', ')}.`;
  throw fileError({ line, value, message: `${message} ${remedy}`.trim() });
}

function firstRow(text: string, delimiter: string): string[] {
  try {
    return (parse(text, { ...DIALECT, delimiter, to: 1 })[0] ?? []).map(trimCell);
  } catch {
    // A title need not be valid CSV.
    return [];
  }
}
