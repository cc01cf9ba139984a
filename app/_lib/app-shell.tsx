import type { ReactNode } from 'react';
import { BrandMark } from '@/components/shell/brand-mark';
import { Main } from '@/components/ui/main';
import { Sidebar, type NavGroup } from '@/components/ui/sidebar';
import { requireViewer } from './viewer';

/** The frame of every signed-in page. */
export async function AppShell({
  nav,
  children,
}: {
  nav: NavGroup[];
  children: ReactNode;
}): Promise<ReactNode> {
  const { ctx } = await requireViewer();
  return (
    <div className="flex flex-1 flex-col lg:flex-row">
      <Sidebar brand={<BrandMark brand={ctx.config.brand} />} groups={nav} />
      <Main>{children}</Main>
    </div>
  );
}
