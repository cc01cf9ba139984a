import type { ReactNode } from 'react';
import { BrandMark } from '@/components/shell/brand-mark';
import { Link, LinkButton } from '@/components/ui/link';
import { Main } from '@/components/ui/main';
import { findViewer, pageContext } from './viewer';

const ROW = 'mx-auto flex w-full max-w-304 items-center px-4 sm:px-8';

export async function PublicShell({ children }: { children: ReactNode }): Promise<ReactNode> {
  const { brand } = (await pageContext()).config;
  const viewer = await findViewer();
  return (
    <>
      <div className="flex min-h-dvh flex-col">
        <header className="border-b">
          <div className={`${ROW} h-15 justify-between gap-2`}>
            <BrandMark brand={brand} />
            <nav aria-label="Main" className="flex items-center sm:gap-1.5">
              <LinkButton variant="ghost" size="sm" href="/pricing">
                Pricing
              </LinkButton>
              <LinkButton variant="ghost" size="sm" href="/docs/api">
                API
              </LinkButton>
              <LinkButton size="sm" href={viewer ? '/dashboard' : '/sign-in'}>
                {viewer ? 'Dashboard' : 'Sign in'}
              </LinkButton>
            </nav>
          </div>
        </header>
        <Main>{children}</Main>
      </div>
      <footer className="border-t text-[13px] text-muted">
        <div className={`${ROW} flex-wrap justify-between gap-2 py-6`}>
          <p>{brand.name}. Prices are in US dollars, and days and months follow UTC.</p>
          {brand.supportEmail && (
            <Link href={`mailto:${brand.supportEmail}`} className="link">
              {brand.supportEmail}
            </Link>
          )}
        </div>
      </footer>
    </>
  );
}
