'use client';

import type { ReactNode } from 'react';
import { COUNT_FIELD, countText, readNumber } from '@/components/admin/form-text';
import { organizationApi } from '@/components/admin/paths';
import { Checkbox, TextField } from '@/components/ui/field';
import { FormDialog } from '@/components/ui/form-dialog';
import type { Feature, FeatureValue } from '@/lib/domain/catalog/types';
import { featureFields, type FeatureOverride } from '@/lib/domain/overrides';
import { LifetimeFields, lifetimeFields, lifetimeValues } from './lifetime-fields';

interface FeatureDialogProps {
  organizationId: string;
  feature: Feature;
  /** The one in force. */
  value: FeatureValue;
  override: FeatureOverride;
}

export function FeatureDialog({
  organizationId,
  feature,
  value,
  override,
}: FeatureDialogProps): ReactNode {
  const path = organizationApi(organizationId, 'features', feature.key);
  const overridden = override.value !== undefined;
  return (
    <FormDialog
      trigger={{ size: 'sm', 'aria-label': `Override ${feature.name}`, children: 'Override' }}
      title={`Override ${feature.name}`}
      description="For this organization alone."
      submitLabel="Save override"
      initial={() => ({
        included: value === true,
        value: typeof value === 'number' ? countText(value) : '',
        ...lifetimeValues(override),
      })}
      stored={featureFields(override)}
      toCall={(values) => ({
        method: 'PATCH',
        path,
        fields: {
          value: feature.kind === 'boolean' ? values.included : readNumber(values.value),
          ...lifetimeFields(values),
        },
      })}
      undo={
        overridden
          ? { label: 'Remove override', call: { method: 'PATCH', path, fields: featureFields({}) } }
          : undefined
      }
    >
      {(draft) => (
        <>
          {feature.kind === 'boolean' ? (
            <Checkbox label="Included" {...draft.flag('included')} />
          ) : (
            <TextField
              label="Number"
              hint="Empty is unlimited, and 0 is none."
              placeholder="Unlimited"
              {...COUNT_FIELD}
              {...draft.text('value')}
            />
          )}
          <LifetimeFields draft={draft} />
        </>
      )}
    </FormDialog>
  );
}
