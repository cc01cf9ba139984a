'use client';

import { LogOut } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '@/components/ui/button';
import { FormError } from '@/components/ui/form-status';
import { useMutation } from '@/components/ui/use-api';

export function DemoSignOut(): ReactNode {
  const { run, busy, error } = useMutation({ refresh: false });
  const signOut = async (): Promise<void> => {
    if (await run('DELETE', '/api/sandbox/session')) window.location.assign('/sign-in');
  };
  return (
    <>
      <Button
        variant="ghost"
        size="sm"
        aria-label="Sign out"
        title="Sign out"
        busy={busy}
        onClick={signOut}
      >
        {!busy && <LogOut />}
      </Button>
      <FormError error={error} />
    </>
  );
}
