const FORMULA_SIGN = '=+\\-@＝＋－＠';

// Where a spreadsheet may take a formula to start: at the start of the cell, and, when it splits
// the file at semicolons or tabs and so ignores our quotes, after one of those or a line break.
// Edge whitespace and a leading quote are marked too, since a reader would trim or misread them.
const AT_START = `(?='*[\\s"${FORMULA_SIGN}])`;
const AFTER_BREAK = `(?='*[ "]*[${FORMULA_SIGN}])`;
const BREAK = '(?<=[;\\t\\r\\n])';
const TO_MARK = new RegExp(`^${AT_START}|${BREAK}${AFTER_BREAK}|$(?<=\\s'*)`, 'g');
const MARKS = new RegExp(`^'${AT_START}|${BREAK}'${AFTER_BREAK}|'$(?<=\\s'+)`, 'g');

/** Adds the apostrophes that make a spreadsheet show the text instead of running it. */
export function makeInert(text: string): string {
  return text.replace(TO_MARK, "'");
}

/** The exact inverse of `makeInert`. */
export function restoreText(cell: string): string {
  return cell.includes("'") ? cell.replace(MARKS, '') : cell;
}
