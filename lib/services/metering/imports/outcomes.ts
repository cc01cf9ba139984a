import { findMeter } from '@/lib/domain/catalog/lookup';
import type { ErrorCode } from '@/lib/domain/error-codes';
import type { Problem } from '@/lib/domain/errors';
import { IMPORT_BOUNDS } from '@/lib/domain/import/options';
import type { UsageRow } from '@/lib/domain/import/row-reader';
import type { Verdict } from '@/lib/domain/metering/types';
import type { CheckedFile } from './check-file';
import { isDerivedId } from './row-ids';

interface RefusedRow extends Pick<Problem, 'code' | 'message'> {
  line: number;
  id: string;
}

/** What became of a file's rows, or would. */
export class Outcomes {
  readonly counts = { accepted: 0, duplicate: 0, refused: 0 };
  readonly refusedByCode: Partial<Record<ErrorCode, number>> = {};
  /** The first few. */
  readonly refusedRows: RefusedRow[] = [];

  /** Among the duplicates. */
  voided = 0;
  chargeNanos = 0n;

  constructor(readonly file: CheckedFile) {}

  get rows(): number {
    return this.counts.accepted + this.counts.duplicate + this.counts.refused;
  }

  add(row: UsageRow, verdict: Verdict | { status: 'duplicate' }): void {
    this.counts[verdict.status] += 1;
    if (verdict.status === 'accepted') this.chargeNanos += verdict.chargeNanos;
    if ('voided' in verdict && verdict.voided) this.voided += 1;
    if (verdict.status !== 'refused') return;
    const { code } = verdict.problem;
    this.refusedByCode[code] = (this.refusedByCode[code] ?? 0) + 1;
    if (this.refusedRows.length >= IMPORT_BOUNDS.listedRows) return;
    const message = this.explain(row, verdict.problem);
    this.refusedRows.push({ line: row.line, id: row.usage.id, code, message });
  }

  private explain({ usage }: UsageRow, { code, message }: Problem): string {
    if (code === 'IDEMPOTENCY_CONFLICT' && isDerivedId(usage.id)) {
      return 'This row was imported before, in another order or with other details.';
    }
    if (code !== 'PERIOD_FINALIZED') return message;
    return findMeter(this.file.rules.catalog, usage.meterKey)?.kind === 'gauge'
      ? `${message} ${usage.meterKey} is a gauge, and has no history: an old change would move today's level.`
      : `${message} To keep it unbilled, import with history=true.`;
  }
}
