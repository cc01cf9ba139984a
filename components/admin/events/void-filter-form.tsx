'use client';

import type { ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { Select, TextField, type SelectProps } from '@/components/ui/field';
import { FormError } from '@/components/ui/form-status';
import { useDraft } from '@/components/ui/use-draft';
import { useVoid } from './void-dialog';

const TIME_FIELD = { type: 'datetime-local', max: '2999-12-31T23:59' };

interface VoidFilterFormProps {
  organizationId?: string;
  meters: SelectProps['options'];
}

export function VoidFilterForm({ organizationId = '', meters }: VoidFilterFormProps): ReactNode {
  const { review, dryRun, dialog } = useVoid();
  const draft = useDraft(
    () => ({
      organization_id: organizationId,
      meter: '',
      operation: '',
      import_id: '',
      from: '',
      to: '',
    }),
    (field) => dryRun.fieldError(field) ?? dryRun.fieldError(`filter.${field}`),
  );
  const { values } = draft;
  const filter = {
    meter: values.meter || undefined,
    operation: values.operation || undefined,
    import_id: values.import_id.trim() || undefined,
    from: inUtc(values.from),
    to: inUtc(values.to),
  };
  const organization_id = values.organization_id.trim() || undefined;
  const call = {
    title: organization_id
      ? "Void this organization's events?"
      : 'Void events of every organization?',
    caution: filter.to
      ? undefined
      : 'With no end time, matching events that arrive before you confirm are voided too.',
    path: '/api/v1/billing/voids',
    body: { organization_id, filter },
  };
  return (
    <>
      <form
        className="flex flex-col gap-4"
        onSubmit={(event) => {
          event.preventDefault();
          void review(call);
        }}
      >
        <div className="grid grid-cols-1 gap-4 sm:grid-cols-2 xl:grid-cols-3">
          <TextField
            label="Organization id"
            placeholder="Every organization"
            {...draft.text('organization_id')}
          />
          <Select
            label="Meter"
            options={[{ value: '', label: 'Any meter' }, ...meters]}
            {...draft.text('meter')}
          />
          <TextField label="Operation" placeholder="Any operation" {...draft.text('operation')} />
          <TextField label="From (UTC)" {...TIME_FIELD} {...draft.text('from')} />
          <TextField label="Before (UTC)" {...TIME_FIELD} {...draft.text('to')} />
          <TextField label="Import id" placeholder="Imported or not" {...draft.text('import_id')} />
        </div>
        <FormError
          error={dryRun.errorBeyond(
            'organization_id',
            ...Object.keys(filter).map((field) => `filter.${field}`),
          )}
        />
        <div>
          <Button
            type="submit"
            busy={dryRun.busy}
            disabledReason={
              Object.values(filter).some(Boolean)
                ? undefined
                : 'Name a meter, an operation, a time or an import first.'
            }
          >
            Make a dry run
          </Button>
        </div>
      </form>
      {dialog}
    </>
  );
}

/** The field gives "2031-04-09T12:00", with no zone. */
function inUtc(typed: string): string | undefined {
  return typed === '' ? undefined : new Date(`${typed}Z`).toISOString();
}
