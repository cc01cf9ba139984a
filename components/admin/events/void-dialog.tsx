'use client';

import { useState, type ReactNode, type SubmitEvent } from 'react';
import { Banner } from '@/components/ui/banner';
import { Button } from '@/components/ui/button';
import { Dialog, DialogActions } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/field';
import { FormError } from '@/components/ui/form-status';
import { useMutation, type Mutation } from '@/components/ui/use-api';
import { countEvents, describeVoid, type Voided } from '@/lib/domain/audit/describe-void';

interface VoidCall {
  path: string;
  body: object;
  title: string;
  /** What the figures leave unsaid. */
  caution?: string;
}

interface Voiding {
  /** Makes a dry run, and shows it for approval. */
  review(call: VoidCall): Promise<void>;
  dryRun: Omit<Mutation<Voided>, 'run'>;
  dialog: ReactNode;
}

export function useVoid(): Voiding {
  const dryRun = useMutation<Voided>({ refresh: false });
  const [pending, setPending] = useState<{ call: VoidCall; planned: Voided }>();
  return {
    async review(call) {
      const planned = await dryRun.run('POST', call.path, {
        ...call.body,
        reason: 'Dry run',
        dry_run: true,
      });
      if (planned) setPending({ call, planned });
    },
    dryRun,
    dialog: pending && <VoidDialog {...pending} onClose={() => setPending(undefined)} />,
  };
}

interface VoidDialogProps {
  call: VoidCall;
  planned: Voided;
  onClose(): void;
}

function VoidDialog({ call, planned, onClose }: VoidDialogProps): ReactNode {
  const { run, busy, fieldError, errorBeyond } = useMutation<Voided>();
  const [done, setDone] = useState<Voided>();
  const submit = async (event: SubmitEvent<HTMLFormElement>): Promise<void> => {
    event.preventDefault();
    const reason = new FormData(event.currentTarget).get('reason');
    setDone(await run('POST', call.path, { ...call.body, reason }));
  };
  if (done || planned.events === 0) {
    return (
      <Dialog open onOpenChange={onClose} title={done ? 'Voided' : 'Nothing to void'}>
        <Banner tone={done ? 'success' : 'neutral'}>{describeVoid(done ?? planned, false)}</Banner>
        <DialogActions>
          <Button variant="primary" autoFocus onClick={onClose}>
            Done
          </Button>
        </DialogActions>
      </Dialog>
    );
  }
  return (
    <Dialog
      open
      onOpenChange={onClose}
      title={call.title}
      description="Usage is priced again as if it had never been sent. Where a period is already finalized, the difference becomes credit on the next statement. This cannot be undone."
    >
      <form onSubmit={submit} className="flex flex-col gap-4">
        <Banner tone="warning" title={describeVoid(planned, true)}>
          {call.caution}
        </Banner>
        <TextField
          required
          name="reason"
          label="Reason"
          maxLength={500}
          autoComplete="off"
          hint="The customer sees it in their activity."
          error={fieldError('reason')}
        />
        <FormError error={errorBeyond('reason')} />
        <DialogActions>
          <Button onClick={onClose}>Go back</Button>
          <Button type="submit" variant="danger" busy={busy}>
            Void {countEvents(planned.events)}
          </Button>
        </DialogActions>
      </form>
    </Dialog>
  );
}
