'use client';

import type { ReactNode } from 'react';
import { PRICE_FIELD, priceText } from '@/components/admin/form-text';
import {
  OPERATOR_LIMITS,
  operatorLimitValues,
  readOperatorLimits,
} from '@/components/admin/operator-limits';
import { organizationApi } from '@/components/admin/paths';
import { TextField } from '@/components/ui/field';
import { FormDialog } from '@/components/ui/form-dialog';
import type { OperatorLimitFields } from '@/lib/domain/operator-limits';

interface SpendLimitsDialogProps {
  organizationId: string;
  own: OperatorLimitFields;
  planned: OperatorLimitFields;
}

export function SpendLimitsDialog({
  organizationId,
  own,
  planned,
}: SpendLimitsDialogProps): ReactNode {
  return (
    <FormDialog
      trigger={{ size: 'sm', children: 'Set limits' }}
      title="Your limits on its spend"
      description="For this organization alone, on any plan. An empty field follows the plan."
      submitLabel="Save limits"
      initial={() => operatorLimitValues(own)}
      toCall={(values) => ({
        method: 'PATCH',
        path: organizationApi(organizationId),
        fields: readOperatorLimits(values),
      })}
    >
      {(draft) =>
        OPERATOR_LIMITS.map(({ name, label, hint }) => (
          <TextField
            key={name}
            label={label}
            hint={hint}
            placeholder={`${priceText(planned[name]) || 'None'}, as the plan`}
            {...PRICE_FIELD}
            {...draft.text(name)}
          />
        ))
      }
    </FormDialog>
  );
}
