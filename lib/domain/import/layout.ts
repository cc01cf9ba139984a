import { columnKey } from '@/lib/domain/csv/column-key';
import { readInstant } from '@/lib/domain/csv/dates';
import { excerpt, fileError, type FileFault } from '@/lib/domain/csv/file-error';
import type { ImportOptions } from './options';
import { readFilters, type ColumnFilter } from './row-filter';

/** What a row can say, by the name of the column that says it unless an option names another. */
export const FIELDS = [
  'id',
  'timestamp',
  'meter',
  'operation',
  'quantity',
  'organization_id',
  'success',
  'duration_ms',
  'event_mode',
] as const;

export type Field = (typeof FIELDS)[number];

const COLUMN_OPTIONS = {
  id: 'id_column',
  timestamp: 'timestamp_column',
  meter: 'meter_column',
  operation: 'operation_column',
  quantity: 'quantity_column',
  organization_id: 'organization_column',
} as const;

const LISTED_COLUMNS = 50;

export interface Row {
  line: number;
  cells: string[];
}

/** Which columns, by position, hold each field. Only the quantity may have several. */
export interface Layout {
  names: string[];
  columns: Record<Field, number[]>;
  unread: number[];
  filters: ColumnFilter[];
}

/** The names by which the header can be told from a title. */
export function expectedNames(options: ImportOptions): string[] {
  const mapped = Object.values(COLUMN_OPTIONS).flatMap((option) => options[option] ?? []);
  const fields = Object.keys(COLUMN_OPTIONS);
  return [...new Set([...fields, ...mapped, ...mapped.flatMap((names) => names.split(','))])];
}

export function layOut(header: Row, firstRow: Row | undefined, options: ImportOptions): Layout {
  const names = header.cells;
  const keys = names.map(keyOf);
  const fail = (first: FileFault, ...others: FileFault[]): never => {
    const { line } = header;
    const columns = names.filter(Boolean).slice(0, LISTED_COLUMNS).map(excerpt);
    const message = `${first.message} The columns are: ${columns.join(', ')}.`;
    throw fileError({ line, ...first, message }, ...others.map((fault) => ({ line, ...fault })));
  };
  const positionsOf = (name: string): number[] => {
    const wanted = keyOf(name);
    return keys.flatMap((key, position) => (key === wanted ? [position] : []));
  };
  const single = (name: string, positions: number[]): number[] => {
    if (positions.length <= 1) return positions;
    const exact = positions.filter((position) => names[position] === name);
    const message = `${positions.length} columns are named "${name}". Rename all but one.`;
    return exact.length === 1 && !isField(name) ? exact : fail({ message });
  };
  const existing = (option: keyof ImportOptions, name: string): string => {
    if (name.trim() !== '' && positionsOf(name).length > 0) return name.trim();
    return fail({ option, message: `${option} names "${excerpt(name)}", which is no column.` });
  };
  // A list is split at its commas, unless a column has exactly that name.
  const listed = (option: keyof ImportOptions, given: string | string[] = []): string[] =>
    [given]
      .flat()
      .flatMap((text) => (names.includes(text) ? text : text.split(',')))
      .map((name) => existing(option, name));

  const ignored = listed('ignore_columns', options.ignore_columns).flatMap(positionsOf);
  const mapped = new Map<string, number[]>();
  for (const [field, option] of Object.entries(COLUMN_OPTIONS)) {
    if (options[option] === undefined) continue;
    const named = listed(option, options[option]);
    const positions = [...new Set(named.flatMap((name) => single(name, positionsOf(name))))];
    if (field !== 'quantity' && positions.length > 1) {
      fail({ option, message: `${option} takes one column.` });
    }
    mapped.set(field, positions);
  }
  const taken = [...ignored, ...[...mapped.values()].flat()];
  const columnsOf = (field: Field): number[] =>
    mapped.get(field) ??
    single(
      field,
      positionsOf(field).filter((position) => !taken.includes(position)),
    );
  const columns = Object.fromEntries(FIELDS.map((field) => [field, columnsOf(field)]));
  const read = Object.values(columns).flat();
  const unread = [...names.keys()].filter((position) => !read.includes(position));
  const filters = readFilters(
    options.filter ?? [],
    (name) => single(name, positionsOf(existing('filter', name)))[0] as number,
  );
  const layout = { names, columns, unread, filters } as Layout;

  const explained = [...ignored, ...filters.map(({ at }) => at)];
  const unexplained = unread.filter((position) => names[position] && !explained.includes(position));
  const [gap, ...more] = findGaps(layout, unexplained, firstRow, options);
  return gap ? fail(gap, ...more) : layout;
}

function keyOf(name: string): string {
  return columnKey(name).replace('organisation', 'organization');
}

function isField(name: string): boolean {
  return FIELDS.some((field) => field === name);
}

/** Fields that the file must have, or seems to have under a name that we do not know. */
function* findGaps(
  { names, columns }: Layout,
  unexplained: number[],
  firstRow: Row | undefined,
  options: ImportOptions,
): Generator<FileFault> {
  const missing = (field: keyof typeof COLUMN_OPTIONS, remedy: string): FileFault => {
    const option = COLUMN_OPTIONS[field];
    return { option, message: `no column is named ${field}. Name one with ${option}${remedy}.` };
  };
  for (const field of ['organization_id', 'meter'] as const) {
    if (columns[field].length === 0 && options[field] === undefined) {
      yield missing(field, `, or give one value for all rows with ${field}`);
    }
  }
  if (columns.quantity.length === 0 && options.quantity === undefined && unexplained.length > 0) {
    yield missing('quantity', ', or count each row as one with quantity=1');
  }
  if (columns.timestamp.length > 0) return;
  const dated = unexplained.find((position) => looksLikeDate(firstRow?.cells[position] ?? ''));
  if (dated !== undefined) {
    const name = excerpt(names[dated] ?? '');
    yield missing('timestamp', `=${name}, or date the rows now with ignore_columns=${name}`);
  } else if (options.history) {
    yield missing('timestamp', ', since history needs dates');
  }
}

function looksLikeDate(cell: string): boolean {
  const reading = readInstant(cell);
  return typeof reading === 'number' || 'choices' in reading;
}
