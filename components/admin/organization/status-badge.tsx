import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';
import type { Tone } from '@/components/ui/tone';
import type { OrganizationStatus } from '@/lib/domain/organization-status';
import type { OrganizationRow } from '@/lib/services/insights/admin/list-organizations';

export const STATUS_NAMES: Record<OrganizationStatus, string> = {
  active: 'Active',
  trialing: 'On trial',
  cancelling: 'Cancelling',
  past_due: 'Past due',
  suspended: 'Suspended',
  managed: 'Managed',
  free: 'No subscription',
  deleted: 'Deleted',
};

const TONES: Partial<Record<OrganizationStatus, Tone>> = {
  active: 'success',
  trialing: 'accent',
  managed: 'accent',
  cancelling: 'warning',
  past_due: 'warning',
  suspended: 'danger',
};

export function StatusBadges({
  row: { status, stoppedByCap },
}: {
  row: OrganizationRow;
}): ReactNode {
  return (
    <span className="inline-flex flex-wrap gap-1">
      <Badge tone={TONES[status]}>{STATUS_NAMES[status]}</Badge>
      {stoppedByCap && <Badge tone="danger">At its cap</Badge>}
    </span>
  );
}
