import type { ReactNode } from 'react';
import { NotFoundNotice } from '@/components/shell/not-found-notice';
import { PublicShell } from './_lib/public-shell';

export default function NotFound(): ReactNode {
  return (
    <PublicShell>
      <NotFoundNotice />
    </PublicShell>
  );
}
