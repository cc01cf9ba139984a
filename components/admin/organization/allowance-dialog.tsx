'use client';

import type { ReactNode } from 'react';
import {
  COUNT_FIELD,
  countText,
  RATE_FIELD,
  rateReading,
  rateText,
  readNumber,
} from '@/components/admin/form-text';
import { policyOptions } from '@/components/admin/options';
import { organizationApi } from '@/components/admin/paths';
import { Banner } from '@/components/ui/banner';
import { Select, TextField } from '@/components/ui/field';
import { FormDialog } from '@/components/ui/form-dialog';
import type { Meter } from '@/lib/domain/catalog/types';
import { limitText, limitUnit, POLICY_NAMES } from '@/lib/domain/catalog/words';
import { formatNumber } from '@/lib/domain/format';
import { allowanceFields, FOLLOWS_PLAN, type AllowanceOverride } from '@/lib/domain/overrides';
import { describePrice, flatPrice } from '@/lib/domain/pricing/price';
import type { Allowance } from '@/lib/domain/terms';
import { LifetimeFields, lifetimeFields, lifetimeValues } from './lifetime-fields';

interface AllowanceDialogProps {
  organizationId: string;
  meter: Meter;
  used: number;
  planned: Allowance;
  override?: AllowanceOverride;
}

const UNLIMITED = 'unlimited';

const LIMIT_FIELD = {
  pattern: String.raw`${COUNT_FIELD.pattern}|\s*[Uu]nlimited\s*`,
  title: `${COUNT_FIELD.title}, or “${UNLIMITED}”`,
};

const limitTyped = (limit?: number | null): string =>
  limit === null ? UNLIMITED : countText(limit);

/** An empty field is left to the plan. */
function readLimit(text: string): ReturnType<typeof readNumber> {
  return text.trim().toLowerCase() === UNLIMITED ? null : (readNumber(text) ?? FOLLOWS_PLAN);
}

export function AllowanceDialog({
  organizationId,
  meter,
  used,
  planned,
  override,
}: AllowanceDialogProps): ReactNode {
  const path = organizationApi(organizationId, 'allowances', meter.key);
  return (
    <FormDialog
      trigger={{ size: 'sm', 'aria-label': `Override ${meter.name}`, children: 'Override' }}
      title={`Override ${meter.name}`}
      description={`For this organization alone, from its next event. An empty field follows the plan, and “${UNLIMITED}” lifts a limit.`}
      submitLabel="Save override"
      initial={() => ({
        limit: limitTyped(override?.limit),
        policy: override?.policy ?? '',
        rate_usd: rateText(override?.rate_usd === undefined ? null : flatPrice(override?.rate_usd)),
        per_minute: limitTyped(override?.per_minute),
        per_hour: limitTyped(override?.per_hour),
        ...lifetimeValues(override),
      })}
      toCall={(values) => ({
        method: 'PATCH',
        path,
        fields: {
          limit: readLimit(values.limit),
          policy: values.policy || FOLLOWS_PLAN,
          rate_usd: readNumber(values.rate_usd) ?? FOLLOWS_PLAN,
          per_minute: readLimit(values.per_minute),
          per_hour: readLimit(values.per_hour),
          ...lifetimeFields(values),
        },
      })}
      undo={
        override && {
          label: 'Remove override',
          call: { method: 'PATCH', path, fields: allowanceFields({}) },
        }
      }
    >
      {(draft) => {
        const limit = readLimit(draft.values.limit);
        return (
          <>
            <div className="grid gap-4 sm:grid-cols-2">
              <TextField
                label="Limit"
                hint={`The plan: ${limitText(planned.limit)} ${limitUnit(meter)}`}
                {...LIMIT_FIELD}
                {...draft.text('limit')}
              />
              <Select
                label="Past the limit"
                hint={`The plan: ${POLICY_NAMES[planned.policy]}`}
                options={[{ value: '', label: 'As the plan' }, ...policyOptions(meter)]}
                {...draft.text('policy')}
              />
              <TextField
                label="Per minute"
                hint={`The plan: ${limitText(planned.perMinute)}`}
                {...LIMIT_FIELD}
                {...draft.text('per_minute')}
              />
              <TextField
                label="Per hour"
                hint={`The plan: ${limitText(planned.perHour)}`}
                {...LIMIT_FIELD}
                {...draft.text('per_hour')}
              />
            </div>
            {meter.kind !== 'gauge' && (
              <TextField
                label="Rate for one unit"
                hint={`Charged past the limit when that is billed. ${rateReading(draft.values.rate_usd) || `The plan: ${describePrice(planned.price)}`}`}
                {...RATE_FIELD}
                {...draft.text('rate_usd')}
              />
            )}
            <LifetimeFields draft={draft} />
            {typeof limit === 'number' && used >= limit && (
              <Banner tone="warning">
                It has used {formatNumber(used)}, so this puts it {used > limit ? 'over' : 'at'} the
                limit today.
              </Banner>
            )}
          </>
        );
      }}
    </FormDialog>
  );
}
