import { z } from 'zod';
import { excerpt } from '@/lib/domain/csv/file-error';
import { FIELDS } from '@/lib/domain/import/layout';
import { nanosToDecimal } from '@/lib/domain/money';
import type { ImportResult } from '@/lib/services/metering/imports/import-usage';
import type { CheckedFile } from '@/lib/services/metering/imports/check-file';
import type { Outcomes } from '@/lib/services/metering/imports/outcomes';
import { TREATMENTS, type ImportPreview } from '@/lib/services/metering/imports/preview-import';

export const CSV = { contentType: 'text/csv' };

const fileSchema = z
  .object({
    encoding: z.string(),
    delimiter: z.string(),
    header_line: z.int(),
    columns: z.record(z.string(), z.array(z.string())).describe('The columns read for each field.'),
    ignored_columns: z.array(z.string()),
    mixed_columns: z
      .array(z.object({ column: z.string(), values: z.array(z.string()) }))
      .describe('Unread columns that name several units or products among the rows of one meter.'),
    date_order: z.string().nullable().describe('Null when no date needed one.'),
    decimal_mark: z.string().nullable().describe('Null when no number needed one.'),
  })
  .describe('How the file was read.');

function presentFile({
  csv,
  rules: { layout, conventions },
  survey,
}: CheckedFile): z.infer<typeof fileSchema> {
  const namesAt = (positions: number[]): string[] =>
    positions.flatMap((position) => excerpt(layout.names[position] ?? '') || []);
  const read = FIELDS.filter((field) => layout.columns[field].length > 0);
  return {
    encoding: csv.encoding,
    delimiter: csv.delimiter,
    header_line: csv.header.line,
    columns: Object.fromEntries(read.map((field) => [field, namesAt(layout.columns[field])])),
    ignored_columns: namesAt(layout.unread),
    mixed_columns: survey.mixedColumns.find(),
    date_order: conventions.date_order ?? null,
    decimal_mark: conventions.decimal_mark ?? null,
  };
}

const outcomesSchema = z.object({
  accepted: z.int(),
  duplicate: z.int(),
  refused: z.int(),
  charge: z.string().describe('What the accepted rows cost, in exact decimal dollars.'),
  voided: z.int().describe('Duplicates of events that were voided. They count nothing.'),
  skipped: z.int().describe('Rows that `filter` or `blank_quantity` left out.'),
  errors: z
    .array(z.object({ line: z.int(), id: z.string(), code: z.string(), message: z.string() }))
    .describe('The first 100 refused rows.'),
  refused_by_code: z.record(z.string(), z.int()),
});

function presentOutcomes(outcomes: Outcomes): z.infer<typeof outcomesSchema> {
  return {
    ...outcomes.counts,
    charge: nanosToDecimal(outcomes.chargeNanos),
    voided: outcomes.voided,
    skipped: outcomes.file.survey.skipped,
    errors: outcomes.refusedRows,
    refused_by_code: outcomes.refusedByCode,
  };
}

export const importResponseSchema = z.object({
  import_id: z.string(),
  ...outcomesSchema.shape,
  file: fileSchema,
});

export type ImportResponse = z.infer<typeof importResponseSchema>;

export function presentImport({ importId, outcomes }: ImportResult): ImportResponse {
  return { import_id: importId, ...presentOutcomes(outcomes), file: presentFile(outcomes.file) };
}

export const previewResponseSchema = z.object({
  rows: z.int(),
  undated_rows: z.int().describe('They will be dated at the time of the import.'),
  organizations: z.int(),
  expected: outcomesSchema.describe('What the import would answer now.'),
  totals: z.array(
    z.object({
      month: z.string(),
      meter: z.string(),
      rows: z.int(),
      quantity: z.number(),
      treatment: z
        .enum(TREATMENTS)
        .describe("By the rows' usage period and meter, before limits and duplicates."),
      accepted: z.int().describe('How many of the rows would be stored.'),
      charge: z.string(),
    }),
  ),
  sample: z
    .array(
      z.object({
        line: z.int(),
        id: z.string().nullable(),
        timestamp: z.iso.datetime().nullable(),
        meter: z.string(),
        operation: z.string().nullable(),
        quantity: z.int(),
        organization_id: z.string(),
      }),
    )
    .describe('The first rows, as they were understood.'),
  file: fileSchema,
});

export type PreviewResponse = z.infer<typeof previewResponseSchema>;

export function presentPreview({ expected, totals }: ImportPreview): PreviewResponse {
  const { survey } = expected.file;
  return {
    rows: survey.rows,
    undated_rows: survey.undatedRows,
    organizations: survey.organizationIds.size,
    expected: presentOutcomes(expected),
    totals: totals.map(({ chargeNanos, ...total }) => ({
      ...total,
      charge: nanosToDecimal(chargeNanos),
    })),
    sample: survey.firstRows.map(({ line, organizationId, usage }) => ({
      line,
      id: usage.id || null,
      timestamp: usage.timestamp?.toISOString() ?? null,
      meter: usage.meterKey,
      operation: usage.operation || null,
      quantity: usage.quantity,
      organization_id: organizationId,
    })),
    file: presentFile(expected.file),
  };
}
