'use client';

import type { ReactNode } from 'react';
import { TextField } from '@/components/ui/field';
import { FormDialog } from '@/components/ui/form-dialog';

export function BillingEmailDialog({ email }: { email: string | null }): ReactNode {
  return (
    <FormDialog
      trigger={{ size: 'sm', children: email ? 'Change email' : 'Add email' }}
      title="Billing email"
      submitLabel="Save email"
      initial={() => ({ billing_email: email ?? '' })}
      toCall={({ billing_email }) => ({
        method: 'PATCH',
        path: '/api/v1/billing/organization',
        fields: { billing_email: billing_email || null },
      })}
    >
      {(draft) => (
        <TextField
          required
          type="email"
          label="Email address"
          hint="Usage alerts and payment notices go here."
          {...draft.text('billing_email')}
        />
      )}
    </FormDialog>
  );
}
