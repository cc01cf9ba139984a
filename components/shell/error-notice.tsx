'use client';

import type { ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { PageHeader } from '@/components/ui/page-header';

export interface ErrorPageProps {
  error: { digest?: string };
  retry: () => void;
}

export function ErrorNotice({ error, retry }: ErrorPageProps): ReactNode {
  return (
    <div role="alert" className="mx-auto mt-[12vh] w-full max-w-md space-y-5">
      <PageHeader
        title="This page did not load"
        description="The fault is on our side. Try again in a moment."
      />
      <Button variant="primary" onClick={() => retry()}>
        Try again
      </Button>
      {error.digest && (
        <p className="text-xs text-muted">
          If it goes on, give support this reference: <span className="code">{error.digest}</span>
        </p>
      )}
    </div>
  );
}
