import { readInstant, type DateOrder } from '@/lib/domain/csv/dates';
import { readNumber, type DecimalMark } from '@/lib/domain/csv/numbers';
import { choose, Evidence, type Reading, type Unreadable } from '@/lib/domain/csv/reading';
import { formatDate } from '@/lib/domain/format';
import type { Layout, Row } from './layout';
import type { ImportOptions } from './options';
import { passes } from './row-filter';

export interface Conventions extends Pick<ImportOptions, 'date_order' | 'decimal_mark'> {
  delimiter: string;
}

export interface Unsettled extends Unreadable {
  option?: keyof ImportOptions;
}

/** Spreadsheets separate with semicolons where the comma is the decimal mark. */
function usualMark({ delimiter }: Conventions): DecimalMark {
  return delimiter === ';' ? 'comma' : 'point';
}

export function numberIn(cell: string, conventions: Conventions): number | Unsettled {
  const reading = readNumber(cell, usualMark(conventions));
  return settle(reading, 'decimal_mark', conventions.decimal_mark, String);
}

export function instantIn(cell: string, conventions: Conventions): number | Unsettled {
  const show = (ms: number): string => formatDate(new Date(ms));
  return settle(readInstant(cell), 'date_order', conventions.date_order, show);
}

function settle<Convention extends string>(
  reading: Reading<Convention>,
  option: Unsettled['option'],
  convention: Convention | undefined,
  show: (value: number) => string,
): number | Unsettled {
  if (typeof reading === 'number' || 'reason' in reading) return reading;
  const value = choose(reading, convention);
  if (value !== undefined) return value;
  if (convention) return { option, reason: `cannot be read with ${option}=${convention}` };
  const readings = Object.entries<number | undefined>(reading.choices).map(
    ([name, choice = 0]) => `${option}=${name} for ${show(choice)}`,
  );
  return { option, reason: `is ambiguous; set ${readings.join(', or ')}` };
}

/** Fills in the conventions that no option gives and that the file's own cells show. */
export async function inferConventions(
  chunks: AsyncIterable<Row[]>,
  { columns, filters }: Layout,
  given: Conventions,
): Promise<Conventions> {
  const dates = new Evidence<DateOrder>();
  const numbers = new Evidence<DecimalMark>();
  const numeric = [...columns.quantity, ...columns.duration_ms];
  for await (const rows of chunks) {
    for (const { cells } of rows) {
      if (!passes(cells, filters)) continue;
      for (const at of columns.timestamp) dates.add(readInstant(cells[at] ?? ''));
      for (const at of numeric) numbers.add(readNumber(cells[at] ?? '', usualMark(given)));
    }
  }
  return {
    ...given,
    date_order: given.date_order ?? dates.convention,
    decimal_mark: given.decimal_mark ?? numbers.convention,
  };
}
