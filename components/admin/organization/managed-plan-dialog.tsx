'use client';

import type { ReactNode } from 'react';
import { organizationApi } from '@/components/admin/paths';
import { Banner } from '@/components/ui/banner';
import { Select, type SelectProps } from '@/components/ui/field';
import { FormDialog } from '@/components/ui/form-dialog';

interface ManagedPlanDialogProps {
  organizationId: string;
  options: SelectProps['options'];
  suggested: string;
  managed: boolean;
  subscribed: boolean;
}

export function ManagedPlanDialog({
  organizationId,
  options,
  suggested,
  managed,
  subscribed,
}: ManagedPlanDialogProps): ReactNode {
  const path = organizationApi(organizationId, 'managed-plan');
  return (
    <FormDialog
      trigger={{ size: 'sm', children: managed ? 'Change plan' : 'Assign a plan' }}
      title="Assign a managed plan"
      description="No subscription stands behind a managed plan: you collect its fee yourself, and the customer cannot change it."
      submitLabel="Assign plan"
      initial={() => ({ plan: suggested })}
      toCall={(body) => ({ method: 'PUT', path, body })}
      undo={
        managed ? { label: 'Return to default plan', call: { method: 'DELETE', path } } : undefined
      }
    >
      {(draft) => (
        <>
          <Select
            label="Plan"
            hint="A change of plan clears the organization's overrides."
            options={options}
            {...draft.text('plan')}
          />
          {subscribed && (
            <Banner tone="warning">
              Its subscription ends at once, and the unused time becomes credit.
            </Banner>
          )}
        </>
      )}
    </FormDialog>
  );
}
