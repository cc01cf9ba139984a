'use client';

import type { ReactNode } from 'react';
import { Badge } from '@/components/ui/badge';
import { Button } from '@/components/ui/button';
import { FormError } from '@/components/ui/form-status';
import { useVoid } from './void-dialog';

interface VoidEventButtonProps {
  organizationId: string;
  eventId: string;
  /** Set once it is voided. This then stays mounted, so that the dialog can tell the result. */
  reason?: string;
}

export function VoidEventButton({
  organizationId,
  eventId,
  reason,
}: VoidEventButtonProps): ReactNode {
  const { review, dryRun, dialog } = useVoid();
  const call = {
    title: 'Void this event?',
    path: `/api/v1/billing/events/${encodeURIComponent(eventId)}/void`,
    body: { organization_id: organizationId },
  };
  return (
    <div>
      {reason === undefined ? (
        <Button
          size="sm"
          aria-label={`Void ${eventId}`}
          busy={dryRun.busy}
          onClick={() => review(call)}
        >
          Void
        </Button>
      ) : (
        <>
          <Badge>Voided</Badge>
          <p className="text-xs wrap-anywhere text-muted">{reason}</p>
        </>
      )}
      <FormError error={dryRun.error} />
      {dialog}
    </div>
  );
}
