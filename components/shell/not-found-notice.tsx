import type { ReactNode } from 'react';
import { LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';

export function NotFoundNotice(): ReactNode {
  return (
    <div className="mx-auto mt-[12vh] w-full max-w-md space-y-5">
      <PageHeader
        title="Page not found"
        description="The address may be mistyped, or the page may belong to an organization or a role that you are not signed in with."
      />
      <LinkButton variant="primary" href="/">
        Go to the start
      </LinkButton>
    </div>
  );
}
