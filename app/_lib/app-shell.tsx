import { ArrowLeft, BookOpen, LifeBuoy, ShieldCheck, Tag } from 'lucide-react';
import type { ReactNode } from 'react';
import { BrandMark } from '@/components/shell/brand-mark';
import { ROLE_NAMES } from '@/components/shell/role-names';
import { ClerkAccount } from '@/components/sign-in/clerk';
import { DemoSignOut } from '@/components/sign-in/demo-sign-out';
import { Main } from '@/components/ui/main';
import { Sidebar, type NavGroup } from '@/components/ui/sidebar';
import { getOrganization } from '@/lib/services/accounts/organizations/get-organization';
import { requireViewer } from './viewer';

/** The frame of every signed-in page. It adds the links that lead out of the section. */
export async function AppShell({
  nav,
  children,
}: {
  nav: NavGroup[];
  children: ReactNode;
}): Promise<ReactNode> {
  const { ctx, viewer } = await requireViewer();
  const { brand, clerk } = ctx.config;
  const { name } = await getOrganization(ctx.db, viewer.organizationId);

  const inPortal = nav.some(({ items }) => items.some(({ href }) => href === '/dashboard'));
  const more = [
    { href: '/pricing', label: 'Pricing', icon: <Tag /> },
    { href: '/docs/api', label: 'API reference', icon: <BookOpen /> },
  ];
  if (brand.supportEmail) {
    more.push({ href: `mailto:${brand.supportEmail}`, label: 'Support', icon: <LifeBuoy /> });
  }
  if (!inPortal) more.push({ href: '/dashboard', label: 'Your organization', icon: <ArrowLeft /> });
  else if (viewer.systemAdmin) more.push({ href: '/admin', label: 'Admin', icon: <ShieldCheck /> });

  const account = (
    <div className="flex min-h-14 flex-wrap items-center justify-between border-y pl-2.5">
      {clerk ? (
        <ClerkAccount />
      ) : (
        <>
          <div className="min-w-0 flex-1">
            <p className="truncate font-medium" title={name}>
              {name}
            </p>
            <p className="text-xs text-muted">
              {viewer.systemAdmin ? 'System admin' : ROLE_NAMES[viewer.role]}
            </p>
          </div>
          <DemoSignOut />
        </>
      )}
    </div>
  );
  return (
    <div className="flex flex-1 flex-col lg:flex-row">
      <Sidebar
        brand={<BrandMark brand={brand} />}
        account={account}
        groups={[...nav, { label: 'More', items: more }]}
      />
      <Main>{children}</Main>
    </div>
  );
}
