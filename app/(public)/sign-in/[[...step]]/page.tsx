import type { Metadata } from 'next';
import type { ReactNode } from 'react';
import { firstValues, type SearchParams } from '@/app/_lib/search-params';
import { pageContext } from '@/app/_lib/viewer';
import { ClerkSignIn } from '@/components/sign-in/clerk';
import { PersonaPicker } from '@/components/sign-in/persona-picker';
import { PageHeader } from '@/components/ui/page-header';

export const metadata: Metadata = { title: 'Sign in' };

export default async function SignInPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { clerk, brand, appUrl } = (await pageContext()).config;
  if (clerk) {
    return (
      <div className="mx-auto mt-[6vh]">
        <h1 className="sr-only">Sign in to {brand.name}</h1>
        <ClerkSignIn />
      </div>
    );
  }
  const { redirect_url } = await firstValues(searchParams);
  return (
    <div className="mx-auto w-full max-w-3xl space-y-7 sm:mt-8">
      <PageHeader
        title="Choose a persona"
        description={`Each is a synthetic customer of ${brand.name}. No real card is charged.`}
      />
      <PersonaPicker wide returnTo={ownPath(redirect_url, appUrl)} />
    </div>
  );
}

function ownPath(target: string | undefined, origin: string): string | undefined {
  const url = target ? URL.parse(target, origin) : null;
  // A browser reads a path that starts with two slashes as another host.
  return url?.origin === origin && !url.pathname.startsWith('//')
    ? url.pathname + url.search
    : undefined;
}
