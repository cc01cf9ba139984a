import type { ReactNode } from 'react';
import { Link } from '@/components/ui/link';
import { organizationHref } from './paths';

export function OrganizationLink({ id, name }: { id: string; name: string }): ReactNode {
  return (
    <Link className="link wrap-anywhere" href={organizationHref(id)}>
      {name}
    </Link>
  );
}
