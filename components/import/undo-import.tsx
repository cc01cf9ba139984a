'use client';

import { useState, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { Dialog, DialogActions } from '@/components/ui/dialog';
import { TextField } from '@/components/ui/field';
import { FormError } from '@/components/ui/form-status';
import { useMutation } from '@/components/ui/use-api';
import { formatDecimal } from '@/lib/domain/format';
import { countOf } from './words';

const PATH = '/api/v1/billing/voids';

interface Voided {
  events: number;
  credited: string;
}

export function UndoImport({ importId, name }: { importId: string; name: string }): ReactNode {
  const [open, setOpen] = useState(false);
  const [effect, setEffect] = useState<Voided>();
  const [reason, setReason] = useState('');
  const dryRun = useMutation<Voided>({ refresh: false });
  const undo = useMutation();
  const filter = { import_id: importId };
  const begin = async (): Promise<void> => {
    undo.reset();
    setEffect(undefined);
    setOpen(true);
    setEffect(await dryRun.run('POST', PATH, { filter, reason: 'Dry run', dry_run: true }));
  };
  const confirm = async (): Promise<void> => {
    if (await undo.run('POST', PATH, { filter, reason })) setOpen(false);
  };
  return (
    <>
      <Button size="sm" onClick={begin}>
        Undo this import
      </Button>
      <Dialog
        open={open}
        onOpenChange={setOpen}
        title="Undo this import?"
        description={<span className="wrap-anywhere">{name}</span>}
      >
        <form
          className="flex flex-col gap-4"
          onSubmit={(event) => {
            event.preventDefault();
            if (effect && !undo.busy) void confirm();
          }}
        >
          <p role="status">
            {effect ? describe(effect) : dryRun.busy && 'Working out what it would change…'}
          </p>
          <TextField
            label="Reason"
            hint="The organization sees it in its activity."
            value={reason}
            error={undo.fieldError('reason')}
            onChange={({ target }) => setReason(target.value)}
          />
          <FormError error={dryRun.error ?? undo.errorBeyond('reason')} />
          <DialogActions>
            <Button onClick={() => setOpen(false)}>Go back</Button>
            <Button type="submit" variant="danger" disabled={!effect} busy={undo.busy}>
              {effect ? `Void ${countOf(effect.events, 'event')}` : 'Void events'}
            </Button>
          </DialogActions>
        </form>
      </Dialog>
    </>
  );
}

function describe({ events, credited }: Voided): string {
  const money =
    Number(credited) === 0
      ? 'No charge changes.'
      : `Charges fall by ${formatDecimal(credited)}; in a finalized period that becomes credit on the next statement.`;
  return `${countOf(events, 'event')} will be voided, as if never sent. ${money} Their ids stay used.`;
}
