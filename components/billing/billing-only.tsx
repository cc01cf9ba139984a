import type { ReactNode } from 'react';
import { Card } from '@/components/ui/card';
import { ForbiddenState } from '@/components/ui/states';

/** What a member with neither role sees beneath a billing page's header. */
export function BillingOnly({ header }: { header: ReactNode }): ReactNode {
  return (
    <>
      {header}
      <Card>
        <ForbiddenState>
          This page is for account admins and the billing role. Ask an admin of your organization
          for access.
        </ForbiddenState>
      </Card>
    </>
  );
}
