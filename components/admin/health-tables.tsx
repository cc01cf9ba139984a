import { CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatMoment } from '@/components/format';
import { ActionButton } from '@/components/ui/action-button';
import { Badge } from '@/components/ui/badge';
import { hrefWith } from '@/components/ui/href-with';
import { EmptyState } from '@/components/ui/states';
import { Table } from '@/components/ui/table';
import type { WorkHealth } from '@/lib/services/operations/health/get-work-health';
import { OrganizationLink } from './organization-link';
import { organizationApi } from './paths';

const JOBS_API = '/api/v1/admin/jobs';

export function JobsTable({ jobs }: Pick<WorkHealth, 'jobs'>): ReactNode {
  return (
    <Table
      caption="Failed jobs"
      rows={jobs}
      rowKey={({ id }) => id}
      empty={<EmptyState icon={<CircleCheck />} title="No failed jobs" />}
      columns={[
        {
          header: 'Job',
          cell: ({ name, organizationId: id }) =>
            subject(name, id && <OrganizationLink id={id} name={id} />),
        },
        { header: 'Error', cell: ({ error }) => errorText(error) },
        { header: 'Attempts', align: 'right', cell: ({ attempts }) => attempts },
        {
          header: 'Next attempt',
          cell: ({ running, retryAt }) =>
            running ? <Badge tone="accent">Running</Badge> : nextAttempt(retryAt),
        },
        {
          header: 'Actions',
          hideHeader: true,
          align: 'right',
          cell: ({ id, running, retryAt }) =>
            !running && (
              <div className="flex justify-end gap-2">
                {retryAt === null && (
                  <ActionButton
                    size="sm"
                    variant="ghost"
                    method="DELETE"
                    path={`${JOBS_API}/${id}`}
                    confirm={{
                      title: 'Dismiss this job?',
                      description: 'It is deleted, and its work stays undone.',
                      label: 'Dismiss job',
                      danger: true,
                    }}
                  >
                    Dismiss
                  </ActionButton>
                )}
                <ActionButton
                  size="sm"
                  method="POST"
                  path={`${JOBS_API}/${id}/retry`}
                  done="Queued"
                >
                  Retry
                </ActionButton>
              </div>
            ),
        },
      ]}
    />
  );
}

export function StripeEventsTable({ events }: { events: WorkHealth['stripeEvents'] }): ReactNode {
  return (
    <Table
      caption="Failed Stripe events"
      rows={events}
      rowKey={({ id }) => id}
      empty={<EmptyState icon={<CircleCheck />} title="No failed Stripe events" />}
      columns={[
        {
          header: 'Event',
          cell: (event) =>
            subject(
              event.type,
              <OrganizationLink id={event.organizationId} name={event.organizationName} />,
            ),
        },
        { header: 'Error', cell: ({ lastError }) => errorText(lastError) },
        { header: 'Attempts', align: 'right', cell: ({ failures }) => failures },
        { header: 'Received', cell: ({ receivedAt }) => formatMoment(receivedAt) },
        {
          header: 'Actions',
          hideHeader: true,
          align: 'right',
          cell: ({ organizationId, id }) => (
            <ActionButton
              size="sm"
              method="POST"
              path={organizationApi(organizationId, 'stripe-events', id, 'retry')}
            >
              Retry
            </ActionButton>
          ),
        },
      ]}
    />
  );
}

export function DeliveriesTable({ deliveries }: Pick<WorkHealth, 'deliveries'>): ReactNode {
  return (
    <Table
      caption="Failed webhook deliveries"
      rows={deliveries}
      rowKey={({ id }) => id}
      empty={<EmptyState icon={<CircleCheck />} title="No failed deliveries" />}
      columns={[
        {
          header: 'Event',
          cell: ({ eventType, organizationId: id, organizationName }) =>
            subject(
              eventType,
              id ? <OrganizationLink id={id} name={organizationName} /> : 'Your own endpoint',
            ),
        },
        { header: 'Error', cell: ({ endpoint, error }) => errorText(`${endpoint.url}: ${error}`) },
        { header: 'Attempts', align: 'right', cell: ({ attempts }) => attempts },
        {
          header: 'Next attempt',
          cell: ({ nextAttemptAt }) => nextAttempt(nextAttemptAt),
        },
        {
          header: 'Actions',
          hideHeader: true,
          align: 'right',
          cell: ({ id, organizationId }) => (
            <ActionButton
              size="sm"
              method="POST"
              path={hrefWith(`/api/v1/admin/webhook-deliveries/${id}/retry`, {
                organization_id: organizationId,
              })}
            >
              Retry
            </ActionButton>
          ),
        },
      ]}
    />
  );
}

function subject(name: string, owner: ReactNode): ReactNode {
  return (
    <div>
      <p className="font-mono text-[13px] whitespace-nowrap">{name}</p>
      <p className="text-xs text-muted">{owner}</p>
    </div>
  );
}

function nextAttempt(at: Date | null): ReactNode {
  return at ? formatMoment(at) : <Badge tone="danger">Gave up</Badge>;
}

function errorText(error: string | null): ReactNode {
  return (
    <p className="line-clamp-4 max-w-md text-[13px] wrap-anywhere" title={error ?? undefined}>
      {error}
    </p>
  );
}
