import { findMeter } from '@/lib/domain/catalog/lookup';
import type { RowRules, UsageRow } from '@/lib/domain/import/row-reader';
import { closedThrough } from '@/lib/domain/periods/period';
import { monthOf, type Month } from '@/lib/domain/time';
import { getOrCreate } from '@/lib/domain/records';
import type { Context } from '@/lib/services/context';
import { batchesOf, checkFile, type CheckedFile } from './check-file';
import type { ImportRequest } from './open-file';

export const TREATMENTS = ['metered', 'history', 'refused'] as const;

interface MonthTotal {
  month: Month;
  meter: string;
  rows: number;
  quantity: number;
  /** By the calendar alone: limits, caps and duplicates are decided when the rows are stored. */
  treatment: (typeof TREATMENTS)[number];
}

export interface ImportPreview {
  file: CheckedFile;
  totals: MonthTotal[];
}

/** Runs an import's own check, and tells what it read. */
export async function previewImport(ctx: Context, request: ImportRequest): Promise<ImportPreview> {
  const file = await checkFile(ctx, request);
  const summary = new Summary(file.rules);
  for await (const rows of batchesOf(file)) for (const row of rows) summary.add(row);
  const { totals } = summary;
  return { file, totals: [...totals.keys()].sort().map((key) => totals.get(key) as MonthTotal) };
}

class Summary {
  readonly totals = new Map<string, MonthTotal>();

  constructor(private readonly rules: RowRules) {}

  add(row: UsageRow): void {
    const { timestamp, meterKey: meter, quantity } = row.usage;
    const month = monthOf(timestamp ?? this.rules.now);
    const total = getOrCreate(this.totals, `${month} ${meter}`, () => ({
      month,
      meter,
      rows: 0,
      quantity: 0,
      treatment: this.treatmentOf(month, meter),
    }));
    total.rows += 1;
    total.quantity += quantity;
  }

  private treatmentOf(month: Month, meterKey: string): MonthTotal['treatment'] {
    const { now, options, catalog } = this.rules;
    if (month >= monthOf(closedThrough(now))) return 'metered';
    const isGauge = findMeter(catalog, meterKey)?.kind === 'gauge';
    return options.history && !isGauge ? 'history' : 'refused';
  }
}
