import { Inbox, Lock } from 'lucide-react';
import type { ReactNode } from 'react';

interface EmptyStateProps {
  title: string;
  icon?: ReactNode;
  action?: ReactNode;
  children?: ReactNode;
}

/** With only a title it is one row, for a flush card. */
export function EmptyState({
  title,
  icon = <Inbox />,
  action,
  children,
}: EmptyStateProps): ReactNode {
  if (!children && !action) {
    return (
      <p className="flex items-center gap-2.5 border-t px-5 py-4 font-medium [&>svg]:text-muted">
        {icon} {title}
      </p>
    );
  }
  return (
    <div className="flex flex-col items-center justify-center px-5 py-9 text-center">
      <span className="mb-3 rounded-lg border bg-canvas p-2.5 text-muted">{icon}</span>
      <p className="font-medium">{title}</p>
      {children && <div className="mt-1 max-w-sm text-balance text-muted">{children}</div>}
      {action && <div className="mt-4 flex flex-wrap justify-center gap-2">{action}</div>}
    </div>
  );
}

/** `children` says who may see it. */
export function ForbiddenState({ children }: { children: ReactNode }): ReactNode {
  return (
    <EmptyState title="Your role does not include this" icon={<Lock />}>
      {children}
    </EmptyState>
  );
}

/** Give it the height of what it stands in for, so that nothing moves when that arrives. */
export function Skeleton({ height }: { height: number }): ReactNode {
  return (
    <div
      role="status"
      aria-label="Loading"
      style={{ height }}
      className="rounded-lg bg-subtle motion-safe:animate-pulse"
    />
  );
}
