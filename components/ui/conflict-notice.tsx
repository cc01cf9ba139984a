import type { ReactNode } from 'react';
import { Banner } from './banner';

export function ConflictNotice({ conflict }: { conflict?: { message: string } }): ReactNode {
  if (!conflict) return null;
  return (
    <Banner tone="warning" title="Not saved">
      <span className="wrap-anywhere">{conflict.message}</span> To use yours, press the same button
      again.
    </Banner>
  );
}
