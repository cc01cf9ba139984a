'use client';

import type { ReactNode } from 'react';
import { Button, type ButtonProps } from '@/components/ui/button';
import { FormError } from '@/components/ui/form-status';
import { useMutation } from '@/components/ui/use-api';
import { BILLING_API } from './describe';

/** Goes to Stripe's portal, which returns to this page. */
export function PortalButton(props: ButtonProps): ReactNode {
  const { run, busy, error } = useMutation<{ url: string }>({ refresh: false });
  const open = async (): Promise<void> => {
    const portal = await run('POST', `${BILLING_API}/portal`, { return_url: location.pathname });
    if (portal) location.assign(portal.url);
  };
  return (
    <div className="inline-flex flex-wrap items-center gap-2">
      <Button {...props} busy={busy} onClick={open} />
      <FormError error={error} />
    </div>
  );
}
