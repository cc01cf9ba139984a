import { excerpt, type FileFault } from '@/lib/domain/csv/file-error';
import type { Field, Layout, Row } from './layout';

/** Not an Error, whose stack trace would be built for nothing. */
export class Malformed {
  constructor(readonly fault: FileFault) {}
}

/** A fault in a field, at its column; or in the option, where that gave the value. */
export function faultIn(row: Row, layout: Layout, field: Field, message: string): FileFault {
  const [position] = layout.columns[field];
  if (position === undefined) return { option: field, message: `${field}: ${message}` };
  return faultAt(row, layout, position, message);
}

export function faultAt(
  { line, cells }: Row,
  layout: Layout,
  at: number,
  message: string,
): FileFault {
  const column = excerpt(layout.names[at] || String(at + 1));
  return { line, column, value: excerpt(cells[at] ?? ''), message };
}

/** A cell that says otherwise than the option that gives the field for every row. */
export function contradiction(row: Row, layout: Layout, field: Field, constant: string): Malformed {
  const fault = faultIn(row, layout, field, '');
  const message =
    `"${fault.value}" differs from the option ${field}=${excerpt(constant)}. ` +
    `Drop the option, or make it win with ignore_columns=${fault.column}.`;
  return new Malformed({ ...fault, message, option: 'ignore_columns' });
}
