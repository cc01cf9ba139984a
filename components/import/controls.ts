import { respellOptions, type OptionName } from '@/lib/domain/import/option-mentions';

/** The control that stands for each option. */
export const LABELS: Record<OptionName, string> = {
  history: 'Import past months as history',
  unbilled: 'Bill nothing',
  organization_id: 'Organization id',
  meter: 'Meter',
  operation: 'Operation of every row',
  quantity: 'Quantity of every row',
  id_column: 'Id column',
  timestamp_column: 'Timestamp column',
  organization_column: 'Organization column',
  meter_column: 'Meter column',
  operation_column: 'Operation column',
  quantity_column: 'Quantity columns',
  ignore_columns: 'Columns to ignore',
  filter: 'Only rows where',
  quantity_scale: 'Multiply quantities by',
  rounding: 'Rounding',
  blank_quantity: 'Blank quantities',
  source: 'Source',
  file_name: 'CSV file',
  date_order: 'Date order',
  decimal_mark: 'Decimal mark',
  encoding: 'Encoding',
};

/** By value, with "" for an option that is left out. An example may follow a colon. */
export const CHOICES: Partial<Record<OptionName, Record<string, string>>> = {
  date_order: {
    '': 'As the file says',
    dmy: 'Day first: 03/04 is 3 April',
    mdy: 'Month first: 03/04 is March 4',
    ymd: 'Year first: 26-04-03',
  },
  decimal_mark: {
    '': 'As the file says',
    point: 'Point: 1,000 is a thousand',
    comma: 'Comma: 1.000 is a thousand',
  },
  rounding: { '': 'Refuse fractions', nearest: 'Nearest', up: 'Up', down: 'Down' },
  blank_quantity: { '': 'Refuse the file', skip: 'Leave the row out', zero: 'Count as 0' },
};

/** A message of the API, naming the page's controls in place of query parameters. */
export function withControls(message: string): string {
  return respellOptions(message, ({ option, value, textBefore }) => {
    const control = `“${LABELS[option]}”`;
    if (value === undefined || value === 'true') return control;
    const choice = value && CHOICES[option]?.[value]?.split(':')[0];
    const link = textBefore.includes('; set ') ? 'to' : 'set to';
    return `${control} ${link} ${choice ? `“${choice}”` : value}`;
  });
}
