import type { ReactNode } from 'react';
import { Disclosure } from '@/components/ui/disclosure';
import { Checkbox, Select, TextField } from '@/components/ui/field';
import type { ImportOptions } from '@/lib/domain/import/options';

type Name = keyof ImportOptions;

/** As they go into the query. An empty one is left out. */
export type OptionValues = Partial<Record<Name, string>>;

export interface MeterChoice {
  value: string;
  label: string;
}

interface ImportOptionsProps {
  values: OptionValues;
  meters: MeterChoice[];
  /** The options that would settle the last faults. */
  needed: string[];
  onChange(values: OptionValues): void;
}

const FROM_FILE = { value: '', label: 'As the file says' };
const DATE_ORDERS = [
  FROM_FILE,
  { value: 'dmy', label: 'Day first: 03/04 is 3 April' },
  { value: 'mdy', label: 'Month first: 03/04 is March 4' },
  { value: 'ymd', label: 'Year first: 26-04-03' },
];
const DECIMAL_MARKS = [
  FROM_FILE,
  { value: 'point', label: 'Point: 1,000 is a thousand' },
  { value: 'comma', label: 'Comma: 1.000 is a thousand' },
];

/** Where a fault can be settled in two ways, the usual one is marked. */
const USUAL_REMEDY: Record<string, Name> = {
  organization_column: 'organization_id',
  meter_column: 'meter',
};
const ALWAYS_SHOWN = ['organization_id', 'meter', 'timestamp_column', 'quantity_column', 'history'];
const GRID = 'grid gap-4 sm:grid-cols-2';

export function ImportOptionFields(props: ImportOptionsProps): ReactNode {
  const { values, meters, onChange } = props;
  const needed = props.needed.map((name) => USUAL_REMEDY[name] ?? name);
  const inUse = [...needed, ...Object.keys(values)];
  const field = (name: Name, label: string) => ({
    label,
    value: values[name] ?? '',
    error: needed.includes(name) ? 'See the problem below.' : undefined,
    onChange: ({ target }: { target: { value: string } }) =>
      onChange({ ...values, [name]: target.value }),
  });
  return (
    <div className="grid gap-4">
      <div className={GRID}>
        <TextField
          {...field('organization_id', 'Organization id')}
          hint="For every row, if the file has no organization_id column."
        />
        <Select
          {...field('meter', 'Meter')}
          options={[FROM_FILE, ...meters]}
          hint="For every row, if the file has no meter column."
        />
        <TextField
          {...field('timestamp_column', 'Timestamp column')}
          placeholder="timestamp"
          hint="A time with no zone is UTC."
        />
        <TextField
          {...field('quantity_column', 'Quantity columns')}
          placeholder="quantity"
          hint="Several, separated by commas, are added up."
        />
      </div>
      <Checkbox
        label="Import past months as history"
        hint="Rows in closed months feed reports and forecasts, and are never billed."
        checked={values.history === 'true'}
        onChange={({ target }) => onChange({ ...values, history: target.checked ? 'true' : '' })}
      />
      <Disclosure
        summary={<span className="font-medium">More options</span>}
        defaultOpen={inUse.some((name) => !ALWAYS_SHOWN.includes(name))}
      >
        <div className={`${GRID} lg:grid-cols-3`}>
          <Select {...field('date_order', 'Date order')} options={DATE_ORDERS} />
          <Select {...field('decimal_mark', 'Decimal mark')} options={DECIMAL_MARKS} />
          <TextField {...field('encoding', 'Encoding')} placeholder="Detected" />
          <TextField {...field('id_column', 'Id column')} placeholder="id" />
          <TextField {...field('meter_column', 'Meter column')} placeholder="meter" />
          <TextField {...field('operation_column', 'Operation column')} placeholder="operation" />
          <TextField
            {...field('organization_column', 'Organization column')}
            placeholder="organization_id"
          />
          <TextField {...field('operation', 'Operation of every row')} />
          <TextField {...field('quantity', 'Quantity of every row')} inputMode="numeric" />
          <TextField {...field('ignore_columns', 'Columns to ignore')} />
        </div>
      </Disclosure>
    </div>
  );
}
