import type { Row } from './layout';

const LABEL = /^((grand|sub)[ -]?)?(totals?|sum|summe|gesamt):?$/i;

export const TOTALS_ROW = 'this looks like a row of totals, which would count twice. Remove it.';

export function isTotalsLabel(cell: string): boolean {
  return LABEL.test(cell);
}

/**
 * A row of totals with every cell filled in reads as usage, and "total" may also be a name. So it
 * is known by all of this: it comes last, it is the sum of the rest, and its label is its own.
 */
export class TotalsWatch {
  private sumAbove = 0;
  private above: Row | undefined;
  private last: { row: Row; quantity: number } | undefined;

  add(row: Row, quantity: number): void {
    this.sumAbove += this.last?.quantity ?? 0;
    this.above = this.last?.row;
    this.last = { row, quantity };
  }

  /** Once every row is added: the row of totals, and where its label is. */
  find(): { row: Row; labelAt: number } | undefined {
    const { last, above } = this;
    if (!above || !last) return undefined;
    // Fractions do not add up exactly, and a spreadsheet saves their sum as it shows it.
    const slack = Number.isInteger(this.sumAbove) && Number.isInteger(last.quantity) ? 0 : 0.5;
    if (Math.abs(last.quantity - this.sumAbove) > slack) return undefined;
    const labelAt = last.row.cells.findIndex(
      (cell, at) => isTotalsLabel(cell) && cell !== above.cells[at],
    );
    return labelAt < 0 ? undefined : { row: last.row, labelAt };
  }
}
