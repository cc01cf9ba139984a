'use client';

import type { ReactNode } from 'react';
import { COUNT_FIELD, RATE_FIELD, rateReading, rateText } from '@/components/admin/form-text';
import { policyOptions } from '@/components/admin/options';
import { Checkbox, Select, TextField } from '@/components/ui/field';
import { draftOf, type Draft } from '@/components/ui/use-draft';
import type { Meter } from '@/lib/domain/catalog/types';
import { limitUnit } from '@/lib/domain/catalog/words';
import { describePrice } from '@/lib/domain/pricing/price';
import { NOT_INCLUDED } from '@/lib/domain/terms';
import { allowanceValues, type PlanValues } from './plan-values';

export function AllowanceFields({
  meter,
  plan,
}: {
  meter: Meter;
  plan: Draft<PlanValues>;
}): ReactNode {
  const { allowances } = plan.values;
  const draft = draftOf(
    allowances[meter.key] ?? allowanceValues(NOT_INCLUDED),
    (changed) => plan.set({ allowances: { ...allowances, [meter.key]: changed } }),
    (field) => plan.errorOf(`allowances.${meter.key}.${field}`),
  );
  const { policy, rate_usd, per_seat } = draft.values;
  return (
    <div
      role="group"
      aria-label={meter.name}
      className="grid grid-cols-[3fr_4fr] gap-3 max-sm:gap-x-2 px-5 py-4 xl:grid-cols-[9rem_1fr_1.2fr_0.8fr_0.8fr_1fr]"
    >
      <div className="col-span-2 min-w-0 wrap-anywhere xl:col-span-1 xl:pt-6">
        <p className="font-medium">{meter.name}</p>
        <p className="text-xs text-muted">{limitUnit(meter)}</p>
        {(plan.values.per_seat || per_seat) && (
          <Checkbox
            className="mt-2 text-[13px]"
            label="For each seat"
            {...draft.flag('per_seat')}
          />
        )}
      </div>
      <TextField label="Limit" placeholder="Unlimited" {...COUNT_FIELD} {...draft.text('limit')} />
      <Select label="Past the limit" options={policyOptions(meter)} {...draft.text('policy')} />
      <TextField
        label="Per minute"
        placeholder="Unlimited"
        {...COUNT_FIELD}
        {...draft.text('per_minute')}
      />
      <TextField
        label="Per hour"
        placeholder="Unlimited"
        {...COUNT_FIELD}
        {...draft.text('per_hour')}
      />
      {policy === 'bill' && (
        <TextField
          className="col-span-2 xl:col-span-1"
          label="Rate for one unit"
          placeholder={rateText(meter.price)}
          hint={
            rate_usd === '' ? `List rate: ${describePrice(meter.price)}` : rateReading(rate_usd)
          }
          {...RATE_FIELD}
          {...draft.text('rate_usd')}
        />
      )}
    </div>
  );
}
