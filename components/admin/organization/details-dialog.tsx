'use client';

import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { organizationApi, ORGANIZATIONS_API } from '@/components/admin/paths';
import { TextField } from '@/components/ui/field';
import { FormDialog } from '@/components/ui/form-dialog';

interface DetailsDialogProps {
  /** None to create one. */
  organization?: { id: string; name: string; billingEmail: string | null };
}

export function DetailsDialog({ organization }: DetailsDialogProps): ReactNode {
  const words = organization
    ? {
        title: 'Edit details',
        submitLabel: 'Save',
        description: 'A later change in Clerk replaces the name.',
      }
    : {
        title: 'New organization',
        submitLabel: 'Create',
        description:
          'It starts on the default plan. One that signs in through Clerk appears by itself.',
      };
  return (
    <FormDialog
      {...words}
      trigger={
        organization
          ? { children: words.title }
          : {
              variant: 'primary',
              children: (
                <>
                  <Plus /> {words.title}
                </>
              ),
            }
      }
      initial={() => ({
        id: '',
        name: organization?.name ?? '',
        billing_email: organization?.billingEmail ?? '',
      })}
      toCall={({ id, name, billing_email }) => {
        const body = { name, billing_email: billing_email || null };
        return organization
          ? { method: 'PATCH', path: organizationApi(organization.id), fields: body }
          : {
              method: 'POST',
              path: ORGANIZATIONS_API,
              body: { ...body, id: id.trim() || undefined },
            };
      }}
    >
      {(draft) => (
        <>
          <TextField required label="Name" {...draft.text('name')} />
          <TextField
            type="email"
            label="Billing email"
            hint="Where alerts and payment notices go."
            {...draft.text('billing_email')}
          />
          {!organization && (
            <TextField
              label="Id"
              hint="What your backend will send as organization_id. Empty makes a new one."
              {...draft.text('id')}
            />
          )}
        </>
      )}
    </FormDialog>
  );
}
