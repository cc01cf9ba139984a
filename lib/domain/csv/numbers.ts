import type { Choices, Reading } from './reading';

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** Digits in groups of three, or as India writes them (12,34,567), then any fraction. */
function numberPattern(group: string, mark: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${group}\\s'’_])(?:\\d{3}\\2)*\\d{3}`;
  const indian = `[1-9]\\d?(?:,\\d{2})+,\\d{3}`;
  return new RegExp(`^(\\d*|${grouped}|${indian})(?:[${mark}](\\d*))?$`);
}

const PATTERNS: Record<DecimalMark, RegExp> = {
  point: numberPattern(',', '.'),
  comma: numberPattern('.', ','),
};

const NOT_A_NUMBER = { reason: 'is not a number' };

/**
 * Reads a number as people and spreadsheets write it.
 * @param usualMark the decimal mark that goes with the file's delimiter
 */
export function readNumber(cell: string, usualMark: DecimalMark): Reading<DecimalMark> {
  if (/^\d+$/.test(cell)) return Number(cell);
  const { sign, text } = splitSign(cell.normalize('NFKC'));
  const scientific = /^(\d)(?:[.,](\d+))?(e)([+-]?\d{1,3})$/i.exec(text);
  if (scientific) {
    const [, first, fraction = '', letter, exponent] = scientific;
    // Programs write an exact value with "e". A spreadsheet writes what it shows, with "E".
    if (letter === 'E' && /[1-9]/.test(fraction) && fraction.length < Number(exponent)) {
      return { reason: 'may have been rounded by a spreadsheet; save it with all its digits' };
    }
    return withSign(sign, `${first}.${fraction}e${exponent}`);
  }
  if (!/\d/.test(text)) return NOT_A_NUMBER;

  const choices: Choices<DecimalMark>['choices'] = {};
  for (const mark of DECIMAL_MARKS) {
    const [, whole, , fraction = ''] = PATTERNS[mark].exec(text) ?? [];
    if (whole === undefined) continue;
    choices[mark] = withSign(sign, `0${whole.replace(/\D/g, '')}.${fraction}`);
  }
  if (Object.keys(choices).length === 0) return NOT_A_NUMBER;
  // Only grouping is presumed: "1.000" read as 1 would be as likely wrong as right.
  const grouped = !text.includes(usualMark === 'point' ? '.' : ',');
  return { choices, usual: grouped ? usualMark : undefined };
}

/** A minus in any of its shapes, before or after; or an accountant's brackets. */
function splitSign(text: string): { sign: number; text: string } {
  const negative = /^(?:[-−–]\s?(.+)|\((.+)\)|(.+)-)$/.exec(text);
  if (!negative) return { sign: 1, text: text.replace(/^\+/, '') };
  return { sign: -1, text: negative[1] ?? negative[2] ?? negative[3] ?? '' };
}

function withSign(sign: number, digits: string): number {
  return sign * Number(digits) || 0;
}
