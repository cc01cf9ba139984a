'use client';

import { Plus } from 'lucide-react';
import { useState, type FormEvent, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { CodeBlock } from '@/components/ui/code-block';
import { Dialog, DialogActions } from '@/components/ui/dialog';
import { Checkbox, TextField } from '@/components/ui/field';
import { FormError } from '@/components/ui/form-status';
import { useMutation } from '@/components/ui/use-api';
import { WEBHOOK_EVENTS } from '@/lib/domain/webhooks/events';

export function AddEndpoint({ disabledReason }: { disabledReason?: string }): ReactNode {
  const [open, setOpen] = useState(false);
  const [secret, setSecret] = useState<string>();
  const creation = useMutation<{ secret: string }>();
  const begin = (): void => {
    creation.reset();
    setSecret(undefined);
    setOpen(true);
  };
  const submit = async (event: FormEvent<HTMLFormElement>): Promise<void> => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const body = { url: form.get('url'), events: form.getAll('events') };
    setSecret((await creation.run('POST', '/api/v1/webhooks', body))?.secret);
  };
  const eventsError = creation.fieldError('events');
  return (
    <>
      <Button onClick={begin} disabledReason={disabledReason}>
        <Plus /> Add endpoint
      </Button>
      <Dialog
        open={open}
        onOpenChange={setOpen}
        title={secret ? 'Copy the signing secret' : 'Add a webhook endpoint'}
        description={
          secret
            ? 'It is shown only this once. Any Standard Webhooks library verifies deliveries with it.'
            : 'Each event is sent to it as a signed POST request.'
        }
      >
        {secret ? (
          <>
            <CodeBlock label="Signing secret" code={secret} />
            <DialogActions>
              <Button variant="primary" autoFocus onClick={() => setOpen(false)}>
                Done
              </Button>
            </DialogActions>
          </>
        ) : (
          <form onSubmit={submit} className="grid gap-4">
            <TextField
              label="Endpoint URL"
              name="url"
              type="url"
              required
              placeholder="https://example.com/billing-events"
              error={creation.fieldError('url')}
            />
            <fieldset className="grid gap-2.5">
              <legend className="mb-2 text-[13px] font-medium">Events</legend>
              {Object.entries(WEBHOOK_EVENTS).map(([type, meaning]) => (
                <Checkbox
                  key={type}
                  name="events"
                  value={type}
                  label={type}
                  hint={meaning}
                  defaultChecked
                />
              ))}
            </fieldset>
            <FormError
              error={eventsError ? { message: eventsError } : creation.errorBeyond('url')}
            />
            <DialogActions>
              <Button onClick={() => setOpen(false)}>Cancel</Button>
              <Button type="submit" variant="primary" busy={creation.busy}>
                Add endpoint
              </Button>
            </DialogActions>
          </form>
        )}
      </Dialog>
    </>
  );
}
