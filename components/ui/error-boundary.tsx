'use client';

import { CircleAlert } from 'lucide-react';
import { catchError, type ErrorInfo } from 'next/error';
import type { ReactNode } from 'react';
import { Button } from './button';
import { EmptyState } from './states';

function ErrorState({ title, retry }: { title: string; retry: () => void }): ReactNode {
  return (
    <div role="alert">
      <EmptyState
        title={title}
        icon={<CircleAlert className="text-danger" />}
        action={<Button onClick={() => retry()}>Try again</Button>}
      >
        The fault is on our side.
      </EmptyState>
    </div>
  );
}

export const ErrorBoundary = catchError((_props: object, { retry }: ErrorInfo) => (
  <ErrorState title="This did not load" retry={retry} />
));
