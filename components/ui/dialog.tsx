'use client';

import { X } from 'lucide-react';
import { Dialog as Radix } from 'radix-ui';
import { useRef, type ReactNode } from 'react';
import { Button } from './button';
import { FormError } from './form-status';

interface DialogProps {
  open: boolean;
  onOpenChange: (open: boolean) => void;
  title: string;
  description?: ReactNode;
  /** The id of what gets the focus on closing, in place of what opened it. */
  focusAfter?: string;
  children?: ReactNode;
}

export function Dialog({
  open,
  onOpenChange,
  title,
  description,
  focusAfter,
  children,
}: DialogProps): ReactNode {
  const opener = useRef<HTMLElement>(null);
  return (
    <Radix.Root open={open} onOpenChange={onOpenChange}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 grid grid-cols-1 place-items-center overflow-y-auto bg-[rgb(0_0_0/0.55)] p-4">
          <Radix.Content
            {...(!description && { 'aria-describedby': undefined })}
            // A stray click must not lose what was typed, or a secret that is shown only once.
            onInteractOutside={(event) => event.preventDefault()}
            onOpenAutoFocus={() => (opener.current = document.activeElement as HTMLElement)}
            onCloseAutoFocus={() =>
              (focusAfter ? document.getElementById(focusAfter) : opener.current)?.focus()
            }
            className="relative flex w-full max-w-lg flex-col gap-4 rounded-2xl border border-line-strong bg-surface p-6 shadow-overlay outline-none"
          >
            <div>
              <Radix.Title className="pr-8 text-base font-semibold tracking-tight">
                {title}
              </Radix.Title>
              {description && (
                <Radix.Description asChild>
                  <div className="mt-1 text-muted">{description}</div>
                </Radix.Description>
              )}
            </div>
            {children}
            <Radix.Close
              aria-label="Close"
              className="absolute top-5 right-4 rounded-lg p-2 text-muted hover:bg-subtle"
            >
              <X />
            </Radix.Close>
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

export function DialogActions({ children }: { children: ReactNode }): ReactNode {
  return <div className="mt-2 flex flex-wrap justify-end gap-2 max-sm:*:grow">{children}</div>;
}

interface ConfirmDialogProps extends DialogProps {
  confirmLabel: string;
  danger?: boolean;
  busy?: boolean;
  error?: { message: string };
  onConfirm: () => void;
}

export function ConfirmDialog(props: ConfirmDialogProps): ReactNode {
  const { confirmLabel, danger, busy, error, onConfirm, ...dialog } = props;
  return (
    <Dialog {...dialog}>
      {dialog.children}
      <FormError error={error} />
      <DialogActions>
        <Button onClick={() => dialog.onOpenChange(false)}>Go back</Button>
        <Button variant={danger ? 'danger' : 'primary'} busy={busy} onClick={onConfirm}>
          {confirmLabel}
        </Button>
      </DialogActions>
    </Dialog>
  );
}
