import clsx from 'clsx';
import type { Key, ReactNode } from 'react';

export interface Column<Row> {
  header: string;
  cell: (row: Row) => ReactNode;
  /** Figures and row actions go on the right. */
  align?: 'right';
  /** For a column of buttons: only screen readers get the header. */
  hideHeader?: boolean;
  /** A detail that a phone has no room for. */
  wideOnly?: boolean;
  /** In a stacked row the first cell is a title with no label. This keeps the label. */
  keepLabel?: boolean;
  footer?: ReactNode;
}

interface TableProps<Row> {
  /** Names the table for screen readers. */
  caption: string;
  columns: Column<Row>[];
  rows: Row[];
  rowKey?: (row: Row) => Key;
  /** Shown in place of a table with no rows. */
  empty?: ReactNode;
  /** Whether a phone shows each row as a list. A narrow table does so only where it would be cut off. */
  stack?: boolean;
  /** It stays a table at any width, and scrolls sideways. */
  scrolls?: boolean;
  className?: string;
}

// A border would scroll away with the rows, so the line beneath the header is a shadow.
const HEADER_CELL =
  'sticky top-0 z-1 bg-surface font-medium shadow-[inset_0_-1px_var(--color-line)]';

export function Table<Row>(props: TableProps<Row>): ReactNode {
  const { caption, columns, rows, rowKey, empty, stack = columns.length > 3, className } = props;
  const { scrolls = !stack && columns.length > 4 } = props;
  if (rows.length === 0 && empty) return empty;
  const cellClass = ({ align, wideOnly }: Column<Row>): string =>
    clsx(
      'px-3 py-2.5 first:pl-5 last:pr-5',
      align ? 'text-right tabular-nums' : 'text-left',
      wideOnly && 'max-sm:hidden',
    );
  const cells = (content: (column: Column<Row>) => ReactNode): ReactNode =>
    columns.map((column, index) => (
      <td
        key={index}
        data-label={column.hideHeader ? '' : column.header}
        data-title={(index === 0 && !column.keepLabel) || undefined}
        className={cellClass(column)}
      >
        {content(column)}
      </td>
    ));
  return (
    // Focusable, so that the keyboard can scroll it.
    <div
      role="group"
      aria-label={caption}
      tabIndex={0}
      className={clsx('@container relative isolate overflow-auto -outline-offset-2', className)}
    >
      <table
        className={clsx(
          'w-full',
          stack && (columns.length > 4 ? 'max-md:stacked-table' : 'max-sm:stacked-table'),
          !scrolls && '@max-[18rem]:stacked-table',
        )}
      >
        <caption className="sr-only">{caption}</caption>
        <thead>
          <tr className="text-xs text-muted sm:whitespace-nowrap">
            {columns.map((column, index) => (
              <th key={index} scope="col" className={clsx(cellClass(column), HEADER_CELL)}>
                <span className={clsx(column.hideHeader && 'sr-only')}>{column.header}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody className="divide-y">
          {rows.map((row, index) => (
            <tr key={rowKey?.(row) ?? index}>{cells((column) => column.cell(row))}</tr>
          ))}
        </tbody>
        {columns.some((column) => column.footer !== undefined) && (
          <tfoot>
            <tr className="border-t border-line-strong font-semibold">
              {cells((column) => column.footer)}
            </tr>
          </tfoot>
        )}
      </table>
    </div>
  );
}

/** Only a long table scrolls inside its card, where a phone would hide that there is more. */
export function scrollIfLong(rows: readonly unknown[]): string | undefined {
  return rows.length > 15 ? 'max-h-[32rem]' : undefined;
}
