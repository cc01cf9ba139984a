import { z } from 'zod';
import { DATE_ORDERS } from '@/lib/domain/csv/dates';
import { DECIMAL_MARKS } from '@/lib/domain/csv/numbers';
import { idSchema, textSchema } from '@/lib/domain/text';
import { CONDITION } from './row-filter';
import { ROUNDINGS, SCALE } from './scale';

export const IMPORT_BOUNDS = {
  bytes: 500_000_000,
  /** Of malformed rows, and of refused ones, which are counted in full. */
  listedRows: 100,
} as const;

const column = (what: string) => textSchema().optional().describe(`The column that holds ${what}.`);

const trueOrFalse = z.stringbool({ error: 'must be true or false' }).optional();

const list = z
  .union([textSchema(2000), z.array(textSchema(2000))])
  .transform((texts) => [texts].flat());

const columnList = list.optional();

/** Strict, because a misspelled option would otherwise change what is billed without a word. */
export const importOptionsSchema = z.strictObject({
  history: trueOrFalse.describe(
    'Store rows of closed periods as history. Rows of an open period are still billed.',
  ),
  unbilled: trueOrFalse.describe('Store every row as history, which is never billed.'),
  organization_id: idSchema.optional().describe('The organization of every row.'),
  meter: textSchema().optional().describe('The meter of every row.'),
  operation: textSchema().optional().describe('The operation of every row.'),
  quantity: textSchema().optional().describe('The quantity of every row.'),
  id_column: column("each event's id"),
  timestamp_column: column('the time'),
  organization_column: column("the organization's id"),
  meter_column: column("the meter's key"),
  operation_column: column('the operation'),
  quantity_column: columnList.describe('Columns to add up as the quantity, separated by commas.'),
  ignore_columns: columnList.describe('Columns to leave unread, separated by commas.'),
  filter: list
    .refine(
      (all) => all.every((text) => CONDITION.test(text)),
      'must be like Unit=Hours or Unit!=GB',
    )
    .optional()
    .describe('Import only the rows that fit, as in Unit=Hours or Unit!=GB. May be repeated.'),
  quantity_scale: z
    .string()
    .regex(SCALE, 'must be a number above 0, such as 3600, 0.001 or 1/60')
    .optional()
    .describe('Multiply each quantity by this: 3600 turns hours into seconds.'),
  rounding: z.enum(ROUNDINGS).optional().describe('How to make each quantity a whole number.'),
  blank_quantity: z
    .enum(['skip', 'zero'])
    .optional()
    .describe('Leave out a row whose quantity is blank, or take it as 0.'),
  source: textSchema()
    .optional()
    .describe('Where the file comes from. Rows with no id repeat only rows of the same source.'),
  file_name: textSchema(255).optional().describe('Shown in the list of imports.'),
  date_order: z.enum(DATE_ORDERS).optional().describe('How to read 03/04/2026.'),
  decimal_mark: z.enum(DECIMAL_MARKS).optional().describe('How to read 1.000 and 1,000.'),
  encoding: textSchema(40).optional().describe('Of a file with no byte-order mark.'),
});

export type ImportOptions = z.output<typeof importOptionsSchema>;

/** The options that may be given more than once. */
export const LIST_OPTIONS: readonly string[] = ['quantity_column', 'ignore_columns', 'filter'];

/** The options that are true or false. */
export const SWITCHES: readonly string[] = ['history', 'unbilled'];
