'use client';

import type { ReactNode } from 'react';
import { organizationApi } from '@/components/admin/paths';
import { Differences } from '@/components/billing/differences';
import { Effects } from '@/components/billing/effects';
import { Disclosure } from '@/components/ui/disclosure';
import { Select, type SelectProps } from '@/components/ui/field';
import { FormDialog } from '@/components/ui/form-dialog';
import { FormError } from '@/components/ui/form-status';
import { Skeleton } from '@/components/ui/states';
import { useQuery } from '@/components/ui/use-api';
import type { ExplanationBody } from '@/lib/api/core/effects';

interface ManagedPlanDialogProps {
  organizationId: string;
  options: SelectProps['options'];
  suggested: string;
  defaultPlanName: string;
  managed: boolean;
}

export function ManagedPlanDialog(props: ManagedPlanDialogProps): ReactNode {
  const { organizationId, options, suggested, defaultPlanName, managed } = props;
  const path = organizationApi(organizationId, 'managed-plan');
  return (
    <FormDialog
      trigger={{ size: 'sm', children: managed ? 'Change plan' : 'Assign a plan' }}
      title="Assign a plan"
      description={`An assigned plan is managed: no subscription stands behind it. ${defaultPlanName} is not managed, so choose it to take a plan back.`}
      submitLabel="Assign plan"
      initial={() => ({ plan: suggested })}
      toCall={(body) => ({ method: 'PUT', path, body })}
    >
      {(draft) => (
        <>
          <Select label="Plan" options={options} {...draft.text('plan')} />
          <Preview key={draft.values.plan} path={`${path}?${new URLSearchParams(draft.values)}`} />
        </>
      )}
    </FormDialog>
  );
}

function Preview({ path }: { path: string }): ReactNode {
  const { data, error } = useQuery<ExplanationBody>(path);
  if (!data) return error ? <FormError error={error} /> : <Skeleton height={72} />;
  const differs = data.gains.length + data.losses.length > 0;
  if (!differs && data.effects.length === 0) return <p className="text-muted">Nothing changes.</p>;
  return (
    <>
      <Effects effects={data.effects} />
      {differs && (
        <Disclosure summary="What changes for the customer">
          <div className="space-y-3">
            <Differences {...data} />
          </div>
        </Disclosure>
      )}
    </>
  );
}
