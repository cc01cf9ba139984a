'use client';

import type { ReactNode } from 'react';
import { RATE_FIELD, rateReading, rateText, readNumber } from '@/components/admin/form-text';
import { optionsOf } from '@/components/admin/options';
import { Card } from '@/components/ui/card';
import { Checkbox, Select, TextField } from '@/components/ui/field';
import type { Meter, MeterKind } from '@/lib/domain/catalog/types';
import { METER_KIND_NAMES } from '@/lib/domain/catalog/words';
import { flatPrice } from '@/lib/domain/pricing/price';
import { IdentityFields, ItemForm } from './item-form';
import { OperationFields, operationValues, type OperationValues } from './operation-fields';

const KIND_HINTS: Record<MeterKind, string> = {
  monthly: 'Starts from zero with each usage period, which the plan sets.',
  daily: 'Starts from zero each day, in UTC.',
  gauge: 'Goes up and down and never resets, as storage does. It cannot be billed.',
};

interface MeterValues {
  key: string;
  name: string;
  unit: string;
  kind: MeterKind;
  rate_usd: string;
  count_failed: boolean;
  any_operation: boolean;
  archived: boolean;
  operations: OperationValues[];
}

function meterValues(meter?: Meter): MeterValues {
  return {
    key: meter?.key ?? '',
    name: meter?.name ?? '',
    unit: meter?.unit ?? '',
    kind: meter?.kind ?? 'monthly',
    rate_usd: rateText(meter?.price ?? flatPrice(0n)),
    count_failed: meter?.countFailed ?? true,
    any_operation: meter?.anyOperation ?? false,
    archived: meter?.archived ?? false,
    operations: meter?.operations.map(operationValues) ?? [],
  };
}

function meterBody({ operations, any_operation, ...meter }: MeterValues): unknown {
  const counter = {
    any_operation,
    operations: operations.map(({ key, name, weight, archived }) => ({
      key: key.trim(),
      name,
      weight: readNumber(weight),
      archived,
    })),
  };
  return { ...meter, rate_usd: readNumber(meter.rate_usd), ...(meter.kind !== 'gauge' && counter) };
}

export function MeterForm({ version, meter }: { version: number; meter?: Meter }): ReactNode {
  return (
    <ItemForm
      noun="meter"
      version={version}
      itemKey={meter?.key}
      initial={() => meterValues(meter)}
      toBody={meterBody}
    >
      {(draft) => (
        <>
          <Card
            title="Basics"
            description="To include this meter in a plan, edit the plan and set its limit."
          >
            <div className="grid gap-4 sm:grid-cols-2">
              <IdentityFields draft={draft} stored={meter !== undefined} />
              <TextField
                required
                label="Unit"
                hint="In the plural, as in “20,000 tokens”."
                {...draft.text('unit')}
              />
              <Select
                label="Kind"
                hint={`${KIND_HINTS[draft.values.kind]} The kind is fixed once the meter has usage.`}
                options={optionsOf(METER_KIND_NAMES)}
                {...draft.text('kind')}
              />
              <TextField
                required
                label="List rate for one unit"
                hint={`Charged past the limit on plans that bill this meter. ${rateReading(draft.values.rate_usd)}`}
                {...RATE_FIELD}
                {...draft.text('rate_usd')}
              />
              <Checkbox
                className="sm:col-span-2"
                label="Count failed events"
                hint="When this is off, an event that reports success: false is stored, and neither counted nor charged."
                {...draft.flag('count_failed')}
              />
              {meter && (
                <Checkbox
                  className="sm:col-span-2"
                  label="Archived"
                  hint="New events are refused. Its usage stays on record, and charges so far are still billed."
                  {...draft.flag('archived')}
                />
              )}
            </div>
          </Card>
          {draft.values.kind !== 'gauge' && (
            <Card
              title="Operations"
              description="An event may name an operation by its key, and then counts its quantity times the weight. A new weight applies from the next event."
            >
              <OperationFields
                operations={draft.values.operations}
                onChange={(operations) => draft.set({ operations })}
                errorOf={draft.errorOf}
              />
              <Checkbox
                className="mt-5"
                label="Accept any operation"
                hint="Names that are not listed, such as endpoints, count with weight 1 instead of being refused."
                {...draft.flag('any_operation')}
              />
            </Card>
          )}
        </>
      )}
    </ItemForm>
  );
}
