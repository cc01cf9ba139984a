import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { DeliveriesTable, JobsTable, StripeEventsTable } from '@/components/admin/health-tables';
import { Banner } from '@/components/ui/banner';
import { Card } from '@/components/ui/card';
import { PageHeader } from '@/components/ui/page-header';
import { Stat, StatRow } from '@/components/ui/stat';
import { formatNumber } from '@/lib/domain/format';
import { getWorkHealth } from '@/lib/services/operations/health/get-work-health';

export const metadata = { title: 'Health' };

export default async function HealthPage(): Promise<ReactNode> {
  const health = await getWorkHealth((await requireAdmin()).ctx);
  return (
    <>
      <PageHeader
        title="Health"
        description="Work that runs in the background. What fails is tried again by itself, with growing pauses."
      />
      {health.workers === 0 && (
        <Banner tone="danger" title="No worker is running">
          Metering works, but months do not close and nothing is sent. Start{' '}
          <code className="code">headroom worker</code>, or leave HEADROOM_WORKER on.
        </Banner>
      )}
      {health.mailError && (
        <Banner tone="warning" title="Mail is delayed">
          <span className="wrap-anywhere">{health.mailError}</span>
        </Banner>
      )}
      <Card>
        <StatRow>
          <Stat label="Workers" value={formatNumber(health.workers)} />
          <Stat label="Jobs waiting" value={formatNumber(health.waitingJobs)} />
          <Stat label="Failed jobs" value={formatNumber(health.failedJobs)} />
          <Stat label="Failed Stripe events" value={formatNumber(health.failedStripeEvents)} />
          <Stat label="Delayed mail" value={formatNumber(health.delayedMail)} />
        </StatRow>
      </Card>
      <Card flush title="Jobs" description="Every job is safe to run again.">
        <JobsTable jobs={health.jobs} />
      </Card>
      <Card
        flush
        title="Stripe events"
        description="A retry fetches the customer's present state from Stripe."
      >
        <StripeEventsTable events={health.stripeEvents} />
      </Card>
      <Card
        flush
        title="Outbound webhooks"
        description="The latest deliveries that a receiver did not take."
      >
        <DeliveriesTable deliveries={health.deliveries} />
      </Card>
    </>
  );
}
