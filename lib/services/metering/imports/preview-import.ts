import type { UsageRow } from '@/lib/domain/import/row-reader';
import { measure } from '@/lib/domain/metering/measure';
import { getOrCreate } from '@/lib/domain/records';
import { monthOf, type Month } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import { batchesOf, checkFile } from './check-file';
import type { ImportRequest } from './open-file';
import { Outcomes } from './outcomes';
import { Rehearsal, type Rehearsed } from './rehearsal';

export const TREATMENTS = ['metered', 'history', 'refused'] as const;

export interface MonthTotal {
  month: Month;
  meter: string;
  /** By the rows' period and meter, before limits and duplicates. */
  treatment: (typeof TREATMENTS)[number];
  rows: number;
  quantity: number;
  accepted: number;
  chargeNanos: bigint;
}

export interface ImportPreview {
  expected: Outcomes;
  totals: MonthTotal[];
}

/** Runs an import's own check, and tells what the import would do now. */
export async function previewImport(ctx: Context, request: ImportRequest): Promise<ImportPreview> {
  const rehearsal = new Rehearsal(ctx);
  const file = await checkFile(ctx, request, (row) => rehearsal.expect(row));
  const expected = new Outcomes(file);
  const totals = new Map<string, MonthTotal>();
  for await (const rows of batchesOf(file)) {
    const rehearsed = await rehearsal.decide(rows);
    rows.forEach((row, index) => {
      const result = rehearsed[index] as Rehearsed;
      expected.add(row, result.verdict);
      addToTotals(totals, row, result);
    });
    const share = expected.rows / file.survey.rows;
    request.onProgress?.({ phase: 'pricing', rows: expected.rows, share });
  }
  return {
    expected,
    totals: [...totals.keys()].sort().map((key) => totals.get(key) as MonthTotal),
  };
}

function addToTotals(
  totals: Map<string, MonthTotal>,
  { usage }: UsageRow,
  { book, verdict }: Rehearsed,
): void {
  const measured = measure(book, usage);
  const treatment =
    'code' in measured ? 'refused' : measured.mode === 'history' ? 'history' : 'metered';
  const [month, meter] = [monthOf(usage.timestamp ?? book.now), usage.meterKey];
  const total = getOrCreate(totals, `${month} ${meter} ${treatment}`, (): MonthTotal => {
    return { month, meter, treatment, rows: 0, quantity: 0, accepted: 0, chargeNanos: 0n };
  });
  total.rows += 1;
  total.quantity += usage.quantity;
  if (verdict.status !== 'accepted') return;
  total.accepted += 1;
  total.chargeNanos += verdict.chargeNanos;
}
