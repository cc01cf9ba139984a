import { BOUNDS } from '@/lib/domain/bounds';
import { excerpt } from '@/lib/domain/csv/file-error';
import { formatNumber } from '@/lib/domain/format';
import { numberIn, type Conventions, type Unsettled } from './conventions';
import { contradiction, faultAt, faultIn, Malformed } from './faults';
import type { Layout, Row } from './layout';
import type { ImportOptions } from './options';
import { scaleSum } from './scale';

/** How databases and spreadsheets write that there is no value. */
const BLANK = /^(|null|\\n|n\/?a|nan|none|-|–)$/i;
const TOO_LARGE = `is more than ${formatNumber(BOUNDS.quantity)}`;

interface Rules {
  layout: Layout;
  options: ImportOptions;
  conventions: Conventions;
}

export interface Quantity {
  /** As the file has it, before any scale. */
  written: number;
  whole: number;
}

export function hasBlankQuantity({ cells }: Row, { columns }: Layout): boolean {
  return columns.quantity.length > 0 && columns.quantity.every((at) => BLANK.test(cells[at] ?? ''));
}

export function readQuantity(row: Row, rules: Rules): Quantity {
  const { layout, options } = rules;
  const { quantity_scale: scale, rounding } = options;
  const values = readValues(row, rules);
  const written = values.reduce((sum, value) => sum + value, 0);
  const whole = scale || rounding ? scaleSum(values, scale, rounding) : written;
  if (whole === undefined) {
    const message =
      `${written} × ${scale} is not a whole number. ` +
      'Round each row with rounding=nearest, rounding=up or rounding=down.';
    throw new Malformed({ ...faultIn(row, layout, 'quantity', message), option: 'rounding' });
  }
  if (Math.abs(whole) <= BOUNDS.quantity) return { written, whole };
  const message = `the ${scale ? 'scaled quantity' : 'sum'} ${TOO_LARGE}.`;
  throw new Malformed(faultIn(row, layout, 'quantity', message));
}

function readValues(row: Row, rules: Rules): number[] {
  const { layout, options } = rules;
  const { cells } = row;
  const constant =
    options.quantity === undefined ? undefined : readValue(options.quantity, row, undefined, rules);
  const positions = layout.columns.quantity;
  if (positions.length === 0) return [constant ?? 1];
  if (constant !== undefined && positions.every((at) => !cells[at])) return [constant];
  const values = positions.map((at) => readValue(cells[at] ?? '', row, at, rules));
  if (constant === undefined || values.reduce((a, b) => a + b) === constant) return values;
  throw contradiction(row, layout, 'quantity', String(constant));
}

/** @param position undefined for the `quantity` option */
function readValue(text: string, row: Row, position: number | undefined, rules: Rules): number {
  const { layout, options, conventions } = rules;
  const fail = ({ reason, option }: Unsettled): never => {
    const message = `${text && `"${excerpt(text)}" `}${reason}.`;
    throw new Malformed(
      position === undefined
        ? { option: 'quantity', message: `quantity: ${message}` }
        : { ...faultAt(row, layout, position, message), option },
    );
  };
  // Even among several: an empty cell may be a lost figure as well as a zero.
  if (position !== undefined && BLANK.test(text)) {
    if (options.blank_quantity) return 0;
    const remedy =
      'Leave such rows out with blank_quantity=skip, or keep them with blank_quantity=zero';
    fail({ option: 'blank_quantity', reason: `is ${text ? 'not a number' : 'empty'}. ${remedy}` });
  }
  const value = numberIn(text, conventions);
  if (typeof value !== 'number') return fail(value);
  // A scale may bring a large value down, but only one that was read exactly.
  if (Math.abs(value) > (options.quantity_scale ? Number.MAX_SAFE_INTEGER : BOUNDS.quantity)) {
    fail({ reason: TOO_LARGE });
  }
  if (Number.isInteger(value) || options.quantity_scale || options.rounding) return value;
  const remedy =
    'Count in a smaller unit, as with quantity_scale=3600 from hours to seconds, or round with rounding';
  return fail({ option: 'quantity_scale', reason: `is not a whole number. ${remedy}` });
}
