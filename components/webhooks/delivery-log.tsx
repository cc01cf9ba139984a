import type { ReactNode } from 'react';
import { formatMoment } from '@/components/format';
import { ActionButton } from '@/components/ui/action-button';
import { Badge } from '@/components/ui/badge';
import { CodeBlock } from '@/components/ui/code-block';
import { Disclosure } from '@/components/ui/disclosure';
import { EmptyState } from '@/components/ui/states';
import { formatNumber } from '@/lib/domain/format';
import type { Delivery } from '@/lib/services/notifications/webhooks/deliveries';
import type { EndpointSummary } from '@/lib/services/notifications/webhooks/endpoints';

const BADGES = {
  pending: { tone: 'neutral', label: 'Sending' },
  retrying: { tone: 'warning', label: 'Retrying' },
  succeeded: { tone: 'success', label: 'Delivered' },
  failed: { tone: 'danger', label: 'Failed' },
} as const;

export function DeliveryLog({
  deliveries,
  endpoints,
}: {
  deliveries: Delivery[];
  endpoints: EndpointSummary[];
}): ReactNode {
  if (deliveries.length === 0) {
    return (
      <EmptyState title="Nothing sent yet">
        Deliveries appear here with the answer that each got.
      </EmptyState>
    );
  }
  const urls = new Map(endpoints.map(({ id, url }) => [id, url]));
  return (
    <ul className="divide-y border-t">
      {deliveries.map((delivery) => (
        <li key={delivery.id} className="flex items-start gap-3 px-5 py-2">
          <Disclosure
            className="min-w-0 flex-1"
            summary={<Summary {...delivery} url={urls.get(delivery.endpointId)} />}
          >
            <div className="grid pb-2">
              <CodeBlock
                label="Request body"
                code={JSON.stringify(JSON.parse(delivery.body), null, 2)}
              />
            </div>
          </Disclosure>
          <div className="pt-2">
            <ActionButton
              size="sm"
              method="POST"
              path={`/api/v1/webhooks/deliveries/${delivery.id}/replay`}
            >
              Replay
              <span className="sr-only">
                {' '}
                {delivery.eventType} to {urls.get(delivery.endpointId)}
              </span>
            </ActionButton>
          </div>
        </li>
      ))}
    </ul>
  );
}

function Summary(delivery: Delivery & { url?: string }): ReactNode {
  const { eventType, status, attempts, error, responseStatus, durationMs, nextAttemptAt } =
    delivery;
  const { tone, label } = BADGES[status === 'pending' && attempts > 0 ? 'retrying' : status];
  const details = [
    error &&
      delivery.deliveredAt &&
      `Delivered ${formatMoment(delivery.deliveredAt)}. The latest replay failed.`,
    attempts > 0 && (error ?? `Answered ${responseStatus} in ${formatNumber(durationMs ?? 0)} ms.`),
    attempts > 1 && `Made ${attempts} attempts.`,
    attempts > 0 && nextAttemptAt && `Next attempt: ${formatMoment(nextAttemptAt)}.`,
  ];
  return (
    <>
      <div className="flex flex-wrap items-center gap-x-2 gap-y-0.5">
        <span className="font-mono text-[13px] font-medium">{eventType}</span>
        <Badge tone={tone}>{label}</Badge>
        <span className="text-xs text-muted">{formatMoment(delivery.createdAt)}</span>
      </div>
      <p className="mt-0.5 font-mono text-xs wrap-anywhere text-muted">{delivery.url}</p>
      <p className="mt-0.5 text-[13px] text-muted">{details.filter(Boolean).join(' ')}</p>
    </>
  );
}
