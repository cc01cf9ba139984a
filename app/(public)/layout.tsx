import type { ReactNode } from 'react';
import { Main } from '@/components/ui/main';

export default function PublicLayout({ children }: { children: ReactNode }): ReactNode {
  return <Main>{children}</Main>;
}
