import { restoreText } from '@/lib/domain/csv/inert-text';

/** "Unit=Hours" or "Unit!=Requests". The value may be empty. */
export const CONDITION = /^(.+?)(!?)=(.*)$/s;

/** What one column must hold: one of `anyOf`, if there are any, and none of `noneOf`. */
export interface ColumnFilter {
  at: number;
  anyOf: string[];
  noneOf: string[];
}

export function readFilters(
  conditions: string[],
  positionOf: (column: string) => number,
): ColumnFilter[] {
  const filters: ColumnFilter[] = [];
  for (const condition of conditions) {
    const [, column = '', negated, value = ''] = CONDITION.exec(condition) ?? [];
    const at = positionOf(column.trim());
    let filter = filters.find((other) => other.at === at);
    if (!filter) filters.push((filter = { at, anyOf: [], noneOf: [] }));
    (negated ? filter.noneOf : filter.anyOf).push(comparable(value));
  }
  return filters;
}

/** "hours" and "Hours." among "Hours" must not be left out without a word. */
export function comparable(value: string): string {
  return value
    .normalize('NFKC')
    .trim()
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/(?<=.)\.$/, '');
}

export function passes(cells: string[], filters: ColumnFilter[]): boolean {
  return filters.every(({ at, anyOf, noneOf }) => {
    const cell = comparable(restoreText(cells[at] ?? ''));
    return (anyOf.length === 0 || anyOf.includes(cell)) && !noneOf.includes(cell);
  });
}
