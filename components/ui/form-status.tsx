import { Check, CircleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

export function FormError({ error }: { error?: { message: string } }): ReactNode {
  if (!error) return null;
  return (
    <p
      role="alert"
      className="flex gap-1.5 text-left text-[13px] leading-5 whitespace-normal text-danger"
    >
      <CircleAlert className="mt-0.5" />
      <span className="min-w-0">{error.message}</span>
    </p>
  );
}

/** Stays in the page while empty: a screen reader announces only changes to a region it knows. */
export function FormSuccess({ children }: { children?: ReactNode }): ReactNode {
  return (
    <span
      role="status"
      className="inline-flex items-center gap-1.5 text-[13px] text-success empty:absolute"
    >
      {children && (
        <>
          <Check /> {children}
        </>
      )}
    </span>
  );
}
