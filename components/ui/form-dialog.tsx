'use client';

import { useState, type ReactNode } from 'react';
import { Button, type ButtonProps } from './button';
import type { Method } from './call-api';
import { ConflictNotice } from './conflict-notice';
import { Dialog, DialogActions } from './dialog';
import { FormError } from './form-status';
import { useDraft, type Draft } from './use-draft';
import { useEdit, type Fields } from './use-edit';

export interface ApiCall {
  method: Method;
  path: string;
  body?: unknown;
  /** In place of the body of a PATCH: only what the form has changed of it is saved. */
  fields?: Fields;
}

interface FormDialogProps<Values> {
  trigger: ButtonProps;
  title: string;
  description?: string;
  submitLabel: string;
  /** Called at each opening, so that the form starts from what is stored. */
  initial(): Values;
  toCall(values: Values): ApiCall;
  /** A second way out, such as removing what the form edits. */
  undo?: { label: string; call: ApiCall };
  /** The record at the opening, where `initial` holds suggestions and not what is stored. */
  stored?: Fields;
  children(draft: Draft<Values>): ReactNode;
}

/** A button that opens a short form, which makes one API call. */
export function FormDialog<Values extends object>(props: FormDialogProps<Values>): ReactNode {
  const { trigger, title, description, submitLabel, initial, toCall, undo, children } = props;
  const [open, setOpen] = useState(false);
  const mutation = useEdit();
  const [seen, setSeen] = useState<Fields>({});
  const draft = useDraft(initial, mutation.fieldError);
  const begin = (): void => {
    mutation.restart();
    draft.set(initial());
    setSeen(props.stored ?? toCall(initial()).fields ?? {});
    setOpen(true);
  };
  const send = async ({ method, path, body, fields }: ApiCall): Promise<void> => {
    const saved = await (fields
      ? mutation.save(path, { seen, edited: fields })
      : mutation.run(method, path, body));
    if (saved) setOpen(false);
  };
  return (
    <>
      <Button {...trigger} onClick={begin} />
      <Dialog open={open} onOpenChange={setOpen} title={title} description={description}>
        <form
          className="flex flex-col gap-4"
          onSubmit={(event) => {
            event.preventDefault();
            void send(toCall(draft.values));
          }}
        >
          {children(draft)}
          <ConflictNotice conflict={mutation.conflict} />
          <FormError error={mutation.errorBeyond(...Object.keys(draft.values))} />
          <DialogActions>
            {undo && (
              <Button
                variant="ghost"
                className="mr-auto"
                disabled={mutation.busy}
                onClick={() => send(undo.call)}
              >
                {undo.label}
              </Button>
            )}
            <Button onClick={() => setOpen(false)}>Cancel</Button>
            <Button type="submit" variant="primary" busy={mutation.busy}>
              {submitLabel}
            </Button>
          </DialogActions>
        </form>
      </Dialog>
    </>
  );
}
