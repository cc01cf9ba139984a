import { findMeter } from '@/lib/domain/catalog/lookup';
import type { Catalog, Meter } from '@/lib/domain/catalog/types';
import { excerpt, type FileFault } from '@/lib/domain/csv/file-error';
import { restoreText } from '@/lib/domain/csv/inert-text';
import { formatNumber } from '@/lib/domain/format';
import { BOUNDS } from '@/lib/domain/bounds';
import { readRequest } from '@/lib/domain/metering/measure';
import type { EventMode, UsageRequest } from '@/lib/domain/metering/types';
import { isSupportedInstant } from '@/lib/domain/time';
import { isStorable, UNSTORABLE_TEXT } from '@/lib/domain/text';
import { instantIn, numberIn, type Conventions, type Unsettled } from './conventions';
import { contradiction, faultAt, faultIn, Malformed } from './faults';
import type { Field, Layout, Row } from './layout';
import type { ImportOptions } from './options';
import { hasBlankQuantity, readQuantity } from './read-quantity';
import { passes } from './row-filter';
import { isTotalsLabel, TOTALS_ROW } from './totals-row';

const YES = /^(true|t|yes|y|1)$/i;
const NO = /^(false|f|no|n|0)$/i;

export interface UsageRow extends Row {
  organizationId: string;
  /** Its id is empty when the row has none. */
  usage: UsageRequest;
  /** Before any scale. */
  writtenQuantity: number;
}

export interface RowRules {
  layout: Layout;
  options: ImportOptions;
  conventions: Conventions;
  catalog: Catalog;
  now: Date;
}

type Constants = Partial<Record<Field, string>>;

/**
 * Turns a row into usage, or names its first fault. Whether the usage is allowed is decided later.
 * @returns undefined for a row that an option leaves out
 */
export function readRow(row: Row, rules: RowRules): UsageRow | FileFault | undefined {
  try {
    return new RowReader(row, rules).read();
  } catch (thrown) {
    if (thrown instanceof Malformed) return thrown.fault;
    throw thrown;
  }
}

/** A meter's key is plain lower case, so "FCU" can mean only one thing. */
function asKey(text: string): string {
  return text.normalize('NFKC').toLowerCase();
}

/** An operation's key may have capitals, so another case is taken only where one alone fits. */
function asOperation(text: string, meter: Meter | undefined): string {
  if (text === '' || !meter || meter.anyOperation) return text;
  if (meter.operations.some(({ key }) => key === text)) return text;
  const [only, ...others] = meter.operations.filter(({ key }) => asKey(key) === asKey(text));
  return only && others.length === 0 ? only.key : text;
}

class RowReader {
  constructor(
    private readonly row: Row,
    private readonly rules: RowRules,
  ) {}

  read(): UsageRow | undefined {
    this.checkShape();
    if (this.isLeftOut()) return undefined;
    const meterKey = this.required('meter', BOUNDS.nameLength, asKey);
    const meter = findMeter(this.rules.catalog, meterKey);
    const id = this.text('id', BOUNDS.idLength);
    const timestamp = this.timestamp();
    const quantity = readQuantity(this.row, this.rules);
    const mode = this.mode();
    const usage: UsageRequest = {
      id,
      timestamp,
      meterKey,
      operation: this.text('operation', BOUNDS.nameLength, (text) => asOperation(text, meter)),
      quantity: quantity.whole,
      success: this.success(),
      durationMs: this.duration(),
      mode: mode === 'test' ? 'test' : 'live',
      apiKeyId: '',
      trusted: true,
      imported: true,
      allowHistory: this.rules.options.history,
      unbilled: this.rules.options.unbilled || mode === 'history',
    };
    const organizationId = this.required('organization_id', BOUNDS.idLength);
    // A closed period refuses a row without making it malformed.
    const measured = readRequest(this.rules, usage);
    if ('code' in measured) {
      const field = measured.details?.field as Field;
      this.fail(field, `${measured.message.slice(`${field}: `.length)}.`);
    }
    const { line, cells } = this.row;
    return { line, cells, organizationId, usage, writtenQuantity: quantity.written };
  }

  private isLeftOut(): boolean {
    const { layout, options } = this.rules;
    if (!passes(this.row.cells, layout.filters)) return true;
    return options.blank_quantity === 'skip' && hasBlankQuantity(this.row, layout);
  }

  /** A cell under no heading means that a delimiter inside a value has shifted the others. */
  private checkShape(): void {
    const { row } = this;
    const { layout } = this.rules;
    const width = layout.names.findLastIndex(Boolean) + 1;
    const last = row.cells.findLastIndex(Boolean);
    if (last < width) return;
    const message =
      `the row has ${last + 1} values, and the header ${width}. ` +
      'Put quotes around a value that holds the delimiter.';
    throw new Malformed(faultAt(row, layout, last, message));
  }

  private cell(field: Field): string {
    const [position] = this.rules.layout.columns[field];
    return position === undefined ? '' : (this.row.cells[position] ?? '');
  }

  private text(field: Field, maxLength: number, spell = (text: string) => text): string {
    const option = (this.rules.options as Constants)[field];
    const constant = option && spell(option);
    const own = spell(restoreText(this.cell(field)));
    if (own === '') return constant ?? '';
    if (constant !== undefined && own !== constant) {
      throw contradiction(this.row, this.rules.layout, field, constant);
    }
    if (own.length > maxLength) this.fail(field, `must have at most ${maxLength} characters.`);
    if (!isStorable(own)) this.fail(field, `${UNSTORABLE_TEXT}.`);
    return own;
  }

  private required(field: Field, maxLength: number, spell?: typeof asKey): string {
    const text = this.text(field, maxLength, spell);
    if (text) return text;
    this.refuseTotals();
    return this.fail(field, 'is empty.');
  }

  /** For a row that lacks what the others have. */
  private refuseTotals(): void {
    const labelAt = this.row.cells.findIndex(Boolean);
    if (!isTotalsLabel(this.row.cells[labelAt] ?? '')) return;
    throw new Malformed(faultAt(this.row, this.rules.layout, labelAt, TOTALS_ROW));
  }

  private timestamp(): Date | undefined {
    const cell = this.cell('timestamp');
    if (cell === '') return this.checkUndated();
    const ms = instantIn(cell, this.rules.conventions);
    if (typeof ms !== 'number') return this.unreadable('timestamp', cell, ms);
    const instant = new Date(ms);
    if (isSupportedInstant(instant)) return instant;
    return this.unreadable('timestamp', cell, { reason: 'is not in the years 1970 to 2999' });
  }

  /** A row with no time happens now. A sum under the table has none either, and must not be billed. */
  private checkUndated(): undefined {
    const { layout, options } = this.rules;
    if (options.history) this.fail('timestamp', 'is empty, and history needs dates.');
    const { cells } = this.row;
    const sparse = layout.names.some((name, position) => name && !cells[position]);
    const named = ['meter', 'organization_id'].some((field) => this.cell(field as Field));
    if (sparse && !named) this.refuseTotals();
    if (layout.columns.timestamp.length > 0 && !named && !this.cell('id')) {
      this.fail('timestamp', 'is empty.');
    }
    return undefined;
  }

  private success(): boolean | undefined {
    const cell = this.cell('success');
    if (cell === '') return undefined;
    if (YES.test(cell) || NO.test(cell)) return YES.test(cell);
    return this.unreadable('success', cell, { reason: 'is neither true nor false' });
  }

  private duration(): number | undefined {
    const cell = this.cell('duration_ms');
    if (cell === '') return undefined;
    const value = numberIn(cell.replace(/\s*ms$/i, ''), this.rules.conventions);
    if (typeof value !== 'number') return this.unreadable('duration_ms', cell, value);
    if (value >= 0 && value <= BOUNDS.durationMs) return Math.round(value);
    const reason = `is not between 0 and ${formatNumber(BOUNDS.durationMs)}`;
    return this.unreadable('duration_ms', cell, { reason });
  }

  /** An export says which events were free of charge, and importing it must not bill them. */
  private mode(): EventMode {
    const cell = this.cell('event_mode');
    const mode = cell.toLowerCase() || 'live';
    if (mode === 'live' || mode === 'test' || mode === 'history') return mode;
    return this.unreadable('event_mode', cell, { reason: 'is not live, test or history' });
  }

  private unreadable(field: Field, cell: string, { reason, option }: Unsettled): never {
    const fault = faultIn(this.row, this.rules.layout, field, `"${excerpt(cell)}" ${reason}.`);
    throw new Malformed({ ...fault, option });
  }

  private fail(field: Field, message: string): never {
    throw new Malformed(faultIn(this.row, this.rules.layout, field, message));
  }
}
