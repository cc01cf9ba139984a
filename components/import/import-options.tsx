import type { ReactNode } from 'react';
import { Disclosure } from '@/components/ui/disclosure';
import { Checkbox, Select, TextArea, TextField } from '@/components/ui/field';
import type { OptionName } from '@/lib/domain/import/option-mentions';
import { SWITCHES } from '@/lib/domain/import/options';
import { CHOICES, LABELS } from './controls';

/** As they are typed. An empty one is left out. */
export type OptionValues = Partial<Record<OptionName, string>>;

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

/** Where a fault can be settled in two ways, the usual one is marked. */
const USUAL_REMEDY: Record<string, OptionName> = {
  organization_column: 'organization_id',
  meter_column: 'meter',
};
const ALWAYS_SHOWN = [
  'organization_id',
  'meter',
  'timestamp_column',
  'quantity_column',
  ...SWITCHES,
];
const GRID = 'grid gap-4 sm:grid-cols-2';

export function queryOf(values: OptionValues): URLSearchParams {
  const given = Object.entries(values).flatMap(([name, text]) =>
    text.split('\n').map((line) => [name, line.trim()]),
  );
  return new URLSearchParams(given.filter(([, value]) => value !== ''));
}

export function ImportOptionFields(props: ImportOptionsProps): ReactNode {
  const { values, meters, onChange } = props;
  const needed = props.needed.map((name) => USUAL_REMEDY[name] ?? name);
  const inUse = [...needed, ...Object.keys(values)];
  const field = (name: OptionName) => ({
    label: LABELS[name],
    value: values[name] ?? '',
    error: needed.includes(name) ? 'See the problem below.' : undefined,
    onChange: ({ target }: { target: { value: string } }) =>
      onChange({ ...values, [name]: target.value }),
  });
  const flag = (name: OptionName) => ({
    label: LABELS[name],
    checked: values[name] === 'true',
    onChange: ({ target }: { target: { checked: boolean } }) =>
      onChange({ ...values, [name]: target.checked ? 'true' : '' }),
  });
  const choice = (name: OptionName): ReactNode => (
    <Select
      {...field(name)}
      options={Object.entries(CHOICES[name] ?? {}).map(([value, label]) => ({ value, label }))}
    />
  );
  return (
    <div className="grid gap-4">
      <div className={GRID}>
        <TextField
          {...field('organization_id')}
          hint="For every row, if the file has no organization_id column."
        />
        <Select
          {...field('meter')}
          options={[{ value: '', label: 'As the file says' }, ...meters]}
          hint="For every row, if the file has no meter column."
        />
        <TextField
          {...field('timestamp_column')}
          placeholder="timestamp"
          hint="A time with no zone is UTC."
        />
        <TextField
          {...field('quantity_column')}
          placeholder="quantity"
          hint="Several, separated by commas, are added up."
        />
      </div>
      <div className={GRID}>
        <Checkbox
          {...flag('history')}
          hint="Rows in closed periods feed reports and forecasts. Rows in an open period are billed."
        />
        <Checkbox
          {...flag('unbilled')}
          hint="Every row is kept as history, in the open period too. For usage that was billed elsewhere."
        />
      </div>
      <Disclosure
        summary={<span className="font-medium">More options</span>}
        defaultOpen={inUse.some((name) => !ALWAYS_SHOWN.includes(name))}
      >
        <div className={`${GRID} lg:grid-cols-3`}>
          <TextField {...field('quantity_scale')} hint="3600 turns hours into seconds." />
          {choice('rounding')}
          {choice('blank_quantity')}
          <TextArea
            {...field('filter')}
            rows={2}
            className="lg:col-span-2"
            hint="One condition to a line, such as Unit=Hours or Service!=Support."
          />
          <TextField
            {...field('source')}
            hint="Name it if other files hold different usage at the same times, as two servers' logs do."
          />
          {choice('date_order')}
          {choice('decimal_mark')}
          <TextField {...field('encoding')} placeholder="Detected" />
          <TextField {...field('id_column')} placeholder="id" />
          <TextField {...field('meter_column')} placeholder="meter" />
          <TextField {...field('operation_column')} placeholder="operation" />
          <TextField {...field('organization_column')} placeholder="organization_id" />
          <TextField {...field('operation')} />
          <TextField {...field('quantity')} inputMode="numeric" />
          <TextField {...field('ignore_columns')} />
        </div>
      </Disclosure>
    </div>
  );
}
