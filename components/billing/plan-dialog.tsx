'use client';

import { useRouter } from 'next/navigation';
import { useState, type FormEvent, type ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { Dialog, DialogActions } from '@/components/ui/dialog';
import { CURRENT_PLAN_ID } from './describe';

interface PlanDialogProps {
  title: string;
  description?: ReactNode;
  /** Replaces the form once the change has been made. */
  result?: { title: string; text: string };
  /** The form's main button. */
  action: ReactNode;
  closeLabel?: string;
  onSubmit: (form: FormData) => void;
  children: ReactNode;
}

/** Open while the address names a plan, so that other pages can link to a change. */
export function PlanDialog(props: PlanDialogProps): ReactNode {
  const { title, description, result, action, closeLabel = 'Go back', onSubmit, children } = props;
  const router = useRouter();
  const [open, setOpen] = useState(true);
  const close = (): void => {
    setOpen(false);
    const query = new URLSearchParams(result ? '' : location.search);
    query.delete('plan');
    router.replace(`/dashboard/plan${query.size > 0 ? `?${query}` : ''}`, { scroll: false });
  };
  const submit = (event: FormEvent<HTMLFormElement>): void => {
    event.preventDefault();
    onSubmit(new FormData(event.currentTarget));
  };
  return (
    <Dialog
      open={open}
      onOpenChange={close}
      title={result?.title ?? title}
      description={result?.text ?? description}
      focusAfter={result && CURRENT_PLAN_ID}
    >
      {result ? (
        <DialogActions>
          <Button autoFocus variant="primary" onClick={close}>
            Done
          </Button>
        </DialogActions>
      ) : (
        <form onSubmit={submit} className="flex flex-col gap-4">
          {children}
          <DialogActions>
            <Button onClick={close}>{closeLabel}</Button>
            {action}
          </DialogActions>
        </form>
      )}
    </Dialog>
  );
}

/** An empty field is left out of the request. */
export function filled(form: FormData, name: string): string | undefined {
  return String(form.get(name) ?? '').trim() || undefined;
}
