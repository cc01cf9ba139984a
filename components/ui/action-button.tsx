'use client';

import { useState, type ReactNode } from 'react';
import { Button, type ButtonProps } from './button';
import type { Method } from './call-api';
import { ConfirmDialog } from './dialog';
import { FormError, FormSuccess } from './form-status';
import { useMutation } from './use-api';

interface ActionButtonProps extends ButtonProps {
  method: Method;
  path: string;
  body?: unknown;
  confirm?: { title: string; description: ReactNode; label: string; danger?: boolean };
  /** Said beside the button afterwards, when the page itself would not show that it worked. */
  done?: string;
  onDone?: () => void;
}

/** One API call behind a button. A server component can render it, since it needs only plain data. */
export function ActionButton(props: ActionButtonProps): ReactNode {
  const { method, path, body, confirm, done, onDone, ...button } = props;
  const { run, busy, succeeded, error, reset } = useMutation();
  const [asking, setAsking] = useState(false);
  const act = async (): Promise<void> => {
    if (!(await run(method, path, body))) return;
    setAsking(false);
    onDone?.();
  };
  const ask = (): void => {
    reset();
    setAsking(true);
  };
  return (
    <div className="inline-flex flex-wrap items-center gap-2">
      <Button {...button} busy={busy} onClick={confirm ? ask : act} />
      {done && <FormSuccess>{succeeded && done}</FormSuccess>}
      {confirm ? (
        <ConfirmDialog
          open={asking}
          onOpenChange={setAsking}
          title={confirm.title}
          description={confirm.description}
          confirmLabel={confirm.label}
          danger={confirm.danger}
          busy={busy}
          error={error}
          onConfirm={act}
        />
      ) : (
        <FormError error={error} />
      )}
    </div>
  );
}
