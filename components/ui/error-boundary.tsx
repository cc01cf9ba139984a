'use client';

import { CircleAlert } from 'lucide-react';
import { catchError, type ErrorInfo } from 'next/error';
import { Button } from './button';
import { Card } from './card';
import { EmptyState } from './states';

interface ErrorBoundaryProps {
  /** For content that draws its own card, which fails with it. */
  cardTitle?: string;
}

export const ErrorBoundary = catchError(
  ({ cardTitle }: ErrorBoundaryProps, { retry }: ErrorInfo) => {
    const notice = (
      <div role="alert">
        <EmptyState
          title="This did not load"
          icon={<CircleAlert className="text-danger" />}
          action={<Button onClick={() => retry()}>Try again</Button>}
        >
          The fault is on our side.
        </EmptyState>
      </div>
    );
    return cardTitle ? (
      <Card flush title={cardTitle}>
        {notice}
      </Card>
    ) : (
      notice
    );
  },
);
