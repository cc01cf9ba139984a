import { MixedColumns } from '@/lib/domain/import/mixed-columns';
import type { RowRules, UsageRow } from '@/lib/domain/import/row-reader';
import { addToSample } from '@/lib/domain/import/sample';
import { digestOf, Fingerprint } from './row-ids';

const FIRST_ROWS = 10;

/** What one pass over a file's rows shows about the whole. */
export class Survey {
  rows = 0;
  skipped = 0;
  undatedRows = 0;
  /** Whether any row has a time and no id. */
  derivesDatedIds = false;
  firstAt: Date | undefined;
  lastAt: Date | undefined;
  readonly organizationIds = new Set<string>();
  readonly meterKeys = new Set<string>();
  readonly fingerprint = new Fingerprint();
  /** Of the rows with neither a time nor an id. */
  readonly undatedSample: string[] = [];
  readonly firstRows: UsageRow[] = [];
  readonly mixedColumns: MixedColumns;

  private previousAt: Date | undefined;
  private readonly directions = new Set<number>();

  constructor(private readonly rules: RowRules) {
    this.mixedColumns = new MixedColumns(rules.layout);
  }

  /** Oldest first or newest first. */
  get inTimeOrder(): boolean {
    return !(this.directions.has(1) && this.directions.has(-1));
  }

  add(row: UsageRow): void {
    const { id, meterKey, timestamp } = row.usage;
    const digest = digestOf(row, this.rules);
    this.rows += 1;
    this.organizationIds.add(row.organizationId);
    this.meterKeys.add(meterKey);
    this.fingerprint.add(digest);
    this.mixedColumns.add(row, meterKey);
    if (this.firstRows.length < FIRST_ROWS) this.firstRows.push(row);
    if (timestamp) {
      this.addTime(timestamp);
      this.derivesDatedIds ||= id === '';
    } else {
      this.undatedRows += 1;
      if (id === '') addToSample(this.undatedSample, digest);
    }
  }

  private addTime(at: Date): void {
    const ms = at.getTime();
    if (ms < (this.firstAt?.getTime() ?? Infinity)) this.firstAt = at;
    if (ms > (this.lastAt?.getTime() ?? -Infinity)) this.lastAt = at;
    this.directions.add(Math.sign(ms - (this.previousAt ?? at).getTime()));
    this.previousAt = at;
  }
}
