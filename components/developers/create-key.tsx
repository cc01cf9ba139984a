'use client';

import { Plus } from 'lucide-react';
import { useState, type ReactNode, type SubmitEvent } from 'react';
import { ROLE_NAMES } from '@/components/shell/role-names';
import { Button } from '@/components/ui/button';
import { CodeBlock } from '@/components/ui/code-block';
import { Dialog, DialogActions } from '@/components/ui/dialog';
import { Checkbox, Select, TextField } from '@/components/ui/field';
import { FormError } from '@/components/ui/form-status';
import { useMutation } from '@/components/ui/use-api';
import { hasRole, ROLES, type Role } from '@/lib/domain/roles';
import { firstRequest, type RequestExample } from './first-request';

const ROLE_HINTS: Record<Role, string> = {
  viewer: 'Reads usage and limits.',
  ingest: 'Reads, reports and checks usage.',
  billing: 'Also manages the subscription, invoices and budget.',
  account_admin: 'Does everything, keys and webhooks too.',
};

interface CreatedKey {
  key: string;
  role: Role;
}

interface CreateKeyProps {
  example: RequestExample;
  primary?: boolean;
  disabledReason?: string;
}

export function CreateKey({ example, primary, disabledReason }: CreateKeyProps): ReactNode {
  const [step, setStep] = useState<'form' | CreatedKey>();
  const created = step === 'form' ? undefined : step;
  const close = (): void => setStep(undefined);
  return (
    <>
      <Button
        variant={primary ? 'primary' : 'secondary'}
        disabledReason={disabledReason}
        onClick={() => setStep('form')}
      >
        <Plus /> Create key
      </Button>
      <Dialog
        open={step !== undefined}
        onOpenChange={close}
        title={created ? 'Copy your key now' : 'Create an API key'}
        description={
          created && 'It is shown this once. If you lose it, revoke it and create another.'
        }
      >
        {created ? (
          <>
            <CodeBlock label="API key" code={created.key} />
            {hasRole(created.role, 'ingest') && (
              <CodeBlock label="Request with this key" code={firstRequest(example, created.key)} />
            )}
            <DialogActions>
              <Button variant="primary" autoFocus onClick={close}>
                Done
              </Button>
            </DialogActions>
          </>
        ) : (
          <KeyForm onCreated={setStep} onCancel={close} />
        )}
      </Dialog>
    </>
  );
}

function KeyForm({
  onCreated,
  onCancel,
}: {
  onCreated: (key: CreatedKey) => void;
  onCancel: () => void;
}): ReactNode {
  const { run, busy, fieldError, errorBeyond } = useMutation<CreatedKey>();
  const [role, setRole] = useState<Role>('ingest');
  const submit = async (event: SubmitEvent<HTMLFormElement>): Promise<void> => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const body = { name: form.get('name'), role, mode: form.has('test') ? 'test' : 'live' };
    const key = await run('POST', '/api/v1/billing/keys', body);
    if (key) onCreated(key);
  };
  return (
    <form onSubmit={submit} className="flex flex-col gap-4">
      <TextField
        label="Name"
        name="name"
        required
        autoComplete="off"
        placeholder="Production server"
        error={fieldError('name')}
      />
      <Select
        label="Role"
        value={role}
        onChange={(event) => setRole(event.target.value as Role)}
        options={ROLES.map((value) => ({ value, label: ROLE_NAMES[value] }))}
        hint={ROLE_HINTS[role]}
      />
      <Checkbox
        label="Test key"
        name="test"
        hint="Its usage counts against your allowance, and is never charged."
      />
      <FormError error={errorBeyond('name')} />
      <DialogActions>
        <Button onClick={onCancel}>Cancel</Button>
        <Button type="submit" variant="primary" busy={busy}>
          Create key
        </Button>
      </DialogActions>
    </form>
  );
}
