'use client';

import type { ReactNode } from 'react';
import { optionsOf } from '@/components/admin/options';
import { Card } from '@/components/ui/card';
import { Checkbox, Select } from '@/components/ui/field';
import type { Feature } from '@/lib/domain/catalog/types';
import { FEATURE_KIND_NAMES } from '@/lib/domain/catalog/words';
import { IdentityFields, ItemForm } from './item-form';

const NEW_FEATURE: Feature = { key: '', name: '', kind: 'boolean', archived: false };

export function FeatureForm({
  version,
  feature,
}: {
  version: number;
  feature?: Feature;
}): ReactNode {
  return (
    <ItemForm
      noun="feature"
      version={version}
      itemKey={feature?.key}
      initial={() => feature ?? NEW_FEATURE}
      toBody={(values) => values}
    >
      {(draft) => (
        <Card title="Basics" description="To give a plan this feature, edit the plan.">
          <div className="grid gap-4 sm:grid-cols-2">
            <IdentityFields draft={draft} stored={feature !== undefined} />
            <Select
              label="Kind"
              hint="Choose a number for an amount, such as days of retention. Changing the kind clears every plan's value."
              options={optionsOf(FEATURE_KIND_NAMES)}
              {...draft.text('kind')}
            />
            {feature && (
              <Checkbox
                className="sm:col-span-2"
                label="Archived"
                hint="Left out of pricing and entitlements. Plans keep their values, in case it returns."
                {...draft.flag('archived')}
              />
            )}
          </div>
        </Card>
      )}
    </ItemForm>
  );
}
