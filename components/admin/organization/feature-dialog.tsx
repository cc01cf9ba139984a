'use client';

import type { ReactNode } from 'react';
import { COUNT_FIELD, countText, readNumber } from '@/components/admin/form-text';
import { organizationApi } from '@/components/admin/paths';
import { Checkbox, TextField } from '@/components/ui/field';
import { FormDialog } from '@/components/ui/form-dialog';
import type { Feature, FeatureValue } from '@/lib/domain/catalog/types';
import { FOLLOWS_PLAN } from '@/lib/domain/overrides';

interface FeatureDialogProps {
  organizationId: string;
  feature: Feature;
  value: FeatureValue;
  overridden: boolean;
}

export function FeatureDialog({
  organizationId,
  feature,
  value,
  overridden,
}: FeatureDialogProps): ReactNode {
  const path = organizationApi(organizationId, 'features', feature.key);
  return (
    <FormDialog
      trigger={{ size: 'sm', 'aria-label': `Override ${feature.name}`, children: 'Override' }}
      title={`Override ${feature.name}`}
      description="For this organization alone, until its plan changes."
      submitLabel="Save override"
      initial={() => ({
        included: value === true,
        value: typeof value === 'number' ? countText(value) : '',
      })}
      toCall={(values) => ({
        method: 'PUT',
        path,
        fields: { value: feature.kind === 'boolean' ? values.included : readNumber(values.value) },
      })}
      stored={{ value: overridden ? value : FOLLOWS_PLAN }}
      undo={overridden ? { label: 'Remove override', call: { method: 'DELETE', path } } : undefined}
    >
      {(draft) =>
        feature.kind === 'boolean' ? (
          <Checkbox label="Included" {...draft.flag('included')} />
        ) : (
          <TextField
            label="Number"
            hint="Empty is unlimited, and 0 is none."
            placeholder="Unlimited"
            {...COUNT_FIELD}
            {...draft.text('value')}
          />
        )
      }
    </FormDialog>
  );
}
