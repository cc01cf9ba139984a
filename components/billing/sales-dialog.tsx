'use client';

import type { ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { TextArea, TextField } from '@/components/ui/field';
import { FormError } from '@/components/ui/form-status';
import { useMutation } from '@/components/ui/use-api';
import { BILLING_API } from './describe';
import { filled, PlanDialog } from './plan-dialog';

interface SalesDialogProps {
  planKey: string;
  planName: string;
  email: string | null;
}

const SENT = { title: 'Your request is with our sales team', text: 'They will write to you.' };

export function SalesDialog({ planKey, planName, email }: SalesDialogProps): ReactNode {
  const request = useMutation({ refresh: false });
  const submit = (form: FormData): void => {
    const body = { plan: planKey, email: filled(form, 'email'), message: filled(form, 'message') };
    void request.run('POST', `${BILLING_API}/subscribe`, body);
  };
  return (
    <PlanDialog
      title={`Talk to us about ${planName}`}
      description="Your plan and your bill stay as they are until you agree on terms."
      result={request.succeeded ? SENT : undefined}
      onSubmit={submit}
      action={
        <Button type="submit" variant="primary" busy={request.busy}>
          Send request
        </Button>
      }
    >
      <TextField
        label="Your email"
        name="email"
        type="email"
        required
        defaultValue={email ?? ''}
        error={request.fieldError('email')}
      />
      <TextArea label="What do you need?" name="message" maxLength={2000} />
      <FormError error={request.errorBeyond('email')} />
    </PlanDialog>
  );
}
