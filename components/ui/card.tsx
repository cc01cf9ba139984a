import clsx from 'clsx';
import type { ReactNode } from 'react';

export interface CardProps {
  title?: ReactNode;
  description?: ReactNode;
  action?: ReactNode;
  footer?: ReactNode;
  /** No padding around the content, for a table or a list that runs edge to edge. */
  flush?: boolean;
  id?: string;
  className?: string;
  children?: ReactNode;
}

export function Card(props: CardProps): ReactNode {
  const { title, description, action, footer, flush, id, className, children } = props;
  return (
    <section
      id={id}
      // So that it can take the focus from a control that leaves it.
      tabIndex={-1}
      aria-label={typeof title === 'string' ? title : undefined}
      className={clsx(
        'flex min-w-0 flex-col rounded-xl border bg-surface shadow-card outline-none',
        className,
      )}
    >
      {title && (
        <header className="flex flex-wrap items-center justify-between gap-x-4 gap-y-1 p-5 pb-4">
          <h2 className="min-w-0 flex-auto text-[15px] font-semibold tracking-tight">{title}</h2>
          {action && (
            <div className="flex max-w-full flex-wrap items-center gap-2 sm:-my-1">{action}</div>
          )}
          {description && <div className="w-full text-muted">{description}</div>}
        </header>
      )}
      <div className={clsx('flex-1', !flush && (title ? 'px-5 pb-5' : 'p-5'))}>{children}</div>
      {footer && (
        <footer className="flex flex-wrap items-center justify-between gap-3 rounded-b-xl border-t bg-canvas/60 px-5 py-3 text-[13px] text-muted">
          {footer}
        </footer>
      )}
    </section>
  );
}
