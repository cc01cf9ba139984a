'use client';

import type { ReactNode } from 'react';
import { ErrorNotice, type ErrorPageProps } from '@/components/shell/error-notice';
import { Main } from '@/components/ui/main';

export default function ErrorPage(props: ErrorPageProps): ReactNode {
  return (
    <Main>
      <ErrorNotice {...props} />
    </Main>
  );
}
