import { createReadStream } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { columnKey } from '@/lib/domain/csv/column-key';
import { readInstant, type DateOrder } from '@/lib/domain/csv/dates';
import { excerpt, fileError } from '@/lib/domain/csv/file-error';
import { readNumber, type DecimalMark } from '@/lib/domain/csv/numbers';
import { choose, Evidence, type Reading } from '@/lib/domain/csv/reading';
import { DAY_MS, isSupportedInstant } from '@/lib/domain/time';
import { getOrCreate } from '@/lib/domain/records';
import { openCsv, type CsvRow } from '@/lib/infra/csv/read-csv';
import type { Series } from './score';

export interface ReadOptions {
  encoding?: string;
  dateOrder?: DateOrder;
  decimalMark?: DecimalMark;
}

interface Cell<Convention extends string> {
  line: number;
  column: string;
  value: string;
  reading: Reading<Convention>;
}

/** Reads `series,date,quantity`. Rows of one day are added, and a day with none is 0. */
export async function readSeries(path: string, options: ReadOptions = {}): Promise<Series[]> {
  const csv = await openCsv(() => createReadStream(path), {
    expected: ['series', 'date', 'quantity'],
    encoding: options.encoding,
  });
  const rows: CsvRow[] = [];
  for await (const some of csv.rows()) for (const row of some) rows.push(row);
  const width = csv.header.cells.length;
  const overlong = rows.find(({ cells }) => cells.slice(width).some(Boolean));
  if (overlong) {
    const message = `the row has more cells than the header's ${width}. Quote numbers that hold a comma.`;
    throw fileError({ line: overlong.line, message });
  }

  const positionOf = (column: string): number => csv.header.cells.map(columnKey).indexOf(column);
  const read = <Convention extends string>(
    column: string,
    reader: (value: string) => Reading<Convention>,
  ): Cell<Convention>[] => {
    const position = positionOf(column);
    if (position < 0)
      throw fileError({ line: csv.header.line, message: `there is no column named ${column}.` });
    return rows.map(({ line, cells }) => {
      const value = cells[position] ?? '';
      return { line, column, value, reading: reader(value) };
    });
  };
  const usualMark = csv.delimiter === ';' ? 'comma' : 'point';
  const instants = settle(read('date', readInstant), options.dateOrder, '--date-order', (ms) =>
    isSupportedInstant(new Date(ms)) ? undefined : 'lies outside the years 1970 to 2999',
  );
  const quantities = settle(
    read('quantity', (value) => readNumber(value, usualMark)),
    options.decimalMark,
    '--decimal-mark',
    (units) =>
      units >= 0 && units <= Number.MAX_SAFE_INTEGER ? undefined : 'is negative or too large',
  );

  const byName = new Map<string, Map<number, number>>();
  const namePosition = positionOf('series');
  for (const [index, { cells }] of rows.entries()) {
    const days = getOrCreate(
      byName,
      seriesName(cells[namePosition] ?? ''),
      () => new Map<number, number>(),
    );
    const day = Math.floor((instants[index] ?? 0) / DAY_MS);
    days.set(day, (days.get(day) ?? 0) + (quantities[index] ?? 0));
  }
  return toSeries(byName);
}

/** "Acme", "ACME" and "acme." are one series, also with a terminal's codes or an export's padding. */
function seriesName(cell: string): string {
  const visible = stripVTControlCharacters(cell)
    .replace(/[\p{Cc}\s]+/gu, ' ')
    .trim();
  return visible.normalize('NFKC').toLowerCase().replace(/\.$/, '');
}

/** A series starts with the file, since an export leaves out days without usage, and ends with its last row. */
function toSeries(byName: Map<string, Map<number, number>>): Series[] {
  const daysOf = (own: Map<number, number>): number[] => [...own.keys()].sort((a, b) => a - b);
  const first = Math.min(...[...byName.values()].map((own) => daysOf(own)[0] ?? Infinity));
  return [...byName]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, own]) => {
      const length = (daysOf(own).at(-1) ?? first) - first + 1;
      const daily = Array.from({ length }, (_, index) => own.get(first + index) ?? 0);
      return { name, start: new Date(first * DAY_MS), daily };
    });
}

/** Reads a whole column by one convention: the stated one, or the one that its cells bear out. */
function settle<Convention extends string>(
  cells: Cell<Convention>[],
  stated: Convention | undefined,
  option: string,
  faultOf: (amount: number) => string | undefined,
): number[] {
  const evidence = new Evidence<Convention>();
  for (const { reading } of cells) evidence.add(reading);
  const convention = stated ?? evidence.convention;
  return cells.map(({ reading, ...where }) => {
    const refuse = (reason: string): never => {
      throw fileError({ ...where, message: `"${excerpt(where.value)}" ${reason}.` });
    };
    if (typeof reading === 'object' && 'reason' in reading) return refuse(reading.reason);
    const amount = typeof reading === 'number' ? reading : choose(reading, convention);
    if (amount === undefined) {
      return refuse(
        convention
          ? `cannot be read by ${option} ${convention}`
          : `can be read in more than one way; set ${option}`,
      );
    }
    const fault = faultOf(amount);
    return fault ? refuse(fault) : amount;
  });
}
