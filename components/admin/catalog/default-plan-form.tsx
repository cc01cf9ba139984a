'use client';

import { useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { Select, type SelectProps } from '@/components/ui/field';
import { FormError, FormSuccess } from '@/components/ui/form-status';
import { useCatalogEdit } from './use-catalog-edit';

interface DefaultPlanFormProps {
  version: number;
  current: string;
  options: SelectProps['options'];
}

export function DefaultPlanForm({ version, current, options }: DefaultPlanFormProps): ReactNode {
  const editor = useCatalogEdit(version);
  const [plan, setPlan] = useState(current);
  return (
    <div className="space-y-2">
      <div className="flex flex-wrap items-center gap-2">
        <Select
          hideLabel
          label="Default plan"
          className="w-56"
          options={options}
          value={plan}
          onChange={({ target }) => setPlan(target.value)}
        />
        <Button
          busy={editor.busy}
          disabledReason={plan === current ? 'Choose another plan that costs $0 first.' : undefined}
          onClick={() => editor.review({ method: 'PUT', path: '/default-plan', body: { plan } })}
        >
          Review change
        </Button>
        <FormSuccess>{editor.saved && 'Saved'}</FormSuccess>
      </div>
      <FormError error={editor.error} />
      {editor.dialog}
    </div>
  );
}
