import { Webhook } from 'lucide-react';
import type { ReactNode } from 'react';
import { ActionButton } from '@/components/ui/action-button';
import { Badge } from '@/components/ui/badge';
import { Loadable, Panel } from '@/components/ui/panel';
import { Card } from '@/components/ui/card';
import { EmptyState } from '@/components/ui/states';
import { WEBHOOK_EVENT_TYPES } from '@/lib/domain/webhooks/events';
import type { Context } from '@/lib/services/context';
import { getTerms } from '@/lib/services/catalog/terms/get-terms';
import { listDeliveries } from '@/lib/services/notifications/webhooks/deliveries';
import {
  listEndpoints,
  type EndpointSummary,
} from '@/lib/services/notifications/webhooks/endpoints';
import { AddEndpoint } from './add-endpoint';
import { DeliveryLog } from './delivery-log';
import { SendTest } from './send-test';

const SHOWN_DELIVERIES = 20;

interface WebhooksProps {
  ctx: Context;
  organizationId: string;
}

export function WebhooksPanel(props: WebhooksProps): ReactNode {
  return (
    <Loadable height={240} cardTitle="Webhook endpoints">
      <Webhooks {...props} />
    </Loadable>
  );
}

async function Webhooks({ ctx, organizationId }: WebhooksProps): Promise<ReactNode> {
  const [endpoints, { terms }] = await Promise.all([
    listEndpoints(ctx, organizationId),
    getTerms(ctx, organizationId),
  ]);
  const { name, maxWebhookEndpoints: max } = terms.plan;
  const full = max !== null && endpoints.length >= max;
  return (
    <>
      <Card
        title="Webhook endpoints"
        description="Your systems hear of invoices, alerts and plan changes as they happen."
        action={
          <AddEndpoint
            disabledReason={full ? `The ${name} plan's limit on endpoints is ${max}.` : undefined}
          />
        }
        flush
      >
        {endpoints.length === 0 ? (
          <EmptyState title="No endpoints yet" icon={<Webhook />}>
            Add one, then send it a test event.
          </EmptyState>
        ) : (
          <ul className="divide-y border-t">
            {endpoints.map((endpoint) => (
              <Endpoint key={endpoint.id} {...endpoint} />
            ))}
          </ul>
        )}
      </Card>
      {endpoints.length > 0 && (
        <Panel
          title="Webhook deliveries"
          description="A delivery that fails is tried again for about two days."
          flush
        >
          <Deliveries ctx={ctx} organizationId={organizationId} endpoints={endpoints} />
        </Panel>
      )}
    </>
  );
}

function Endpoint({ id, url, events }: EndpointSummary): ReactNode {
  const labels = events.length === WEBHOOK_EVENT_TYPES.length ? ['All events'] : events;
  return (
    <li className="flex flex-wrap items-start justify-between gap-3 px-5 py-3">
      <div className="min-w-0 flex-1 basis-64">
        <p className="font-mono text-[13px] wrap-anywhere">{url}</p>
        <div className="mt-1.5 flex flex-wrap gap-1">
          {labels.map((label) => (
            <Badge key={label}>{label}</Badge>
          ))}
        </div>
      </div>
      <SendTest id={id} url={url}>
        <ActionButton
          size="sm"
          variant="ghost"
          method="DELETE"
          path={`/api/v1/webhooks/${id}`}
          confirm={{
            title: 'Delete this endpoint?',
            description: 'It gets no more events, and its deliveries leave the log.',
            label: 'Delete endpoint',
            danger: true,
          }}
        >
          Delete<span className="sr-only"> {url}</span>
        </ActionButton>
      </SendTest>
    </li>
  );
}

async function Deliveries({
  ctx,
  organizationId,
  endpoints,
}: WebhooksProps & { endpoints: EndpointSummary[] }): Promise<ReactNode> {
  const [latest, failed] = await Promise.all([
    listDeliveries(ctx, organizationId, { pageSize: SHOWN_DELIVERIES }),
    listDeliveries(ctx, organizationId, { pageSize: SHOWN_DELIVERIES, status: 'failed' }),
  ]);
  // A failure stays within reach of its Replay button, however much has been sent since.
  const olderFailures = failed.deliveries.filter(
    ({ id }) => !latest.deliveries.some((shown) => shown.id === id),
  );
  return (
    <>
      <DeliveryLog deliveries={[...latest.deliveries, ...olderFailures]} endpoints={endpoints} />
      {latest.hasMore && (
        <p className="border-t px-5 py-3 text-[13px] text-muted">
          These are the latest deliveries and failures.{' '}
          <code className="code">GET /api/v1/webhooks/deliveries</code> lists the rest.
        </p>
      )}
    </>
  );
}
