import { Search } from 'lucide-react';
import Form from 'next/form';
import type { ReactNode } from 'react';
import { requireAdmin } from '@/app/_lib/admin';
import { pageQuery, type SearchParams } from '@/app/_lib/search-params';
import { EventTable } from '@/components/admin/events/event-table';
import { VoidFilterForm } from '@/components/admin/events/void-filter-form';
import { Button } from '@/components/ui/button';
import { Card } from '@/components/ui/card';
import { PageHeader } from '@/components/ui/page-header';
import { SearchField } from '@/components/ui/search-field';
import { eventQuerySchema } from '@/lib/api/admin/events';
import { BOUNDS } from '@/lib/domain/bounds';
import { getCatalog } from '@/lib/services/catalog/get-catalog';
import { MAX_EVENTS_FOUND, searchEvents } from '@/lib/services/insights/admin/search-events';

export const metadata = { title: 'Events' };

const ID_FIELD = { maxLength: BOUNDS.idLength, className: 'flex-1 basis-56' };

export default async function EventsPage({
  searchParams,
}: {
  searchParams: SearchParams;
}): Promise<ReactNode> {
  const { ctx } = await requireAdmin();
  const { id, organization_id: organizationId } = await pageQuery(eventQuerySchema, searchParams);
  const events =
    (id ?? organizationId) ? await searchEvents(ctx, { id, organizationId }) : undefined;
  const catalog = await getCatalog(ctx);
  return (
    <>
      <PageHeader
        title="Events"
        description="Find usage that was sent in error, and void it. A void never raises a bill."
      />
      <Card
        flush
        title="Find an event"
        description={`Give its id. An organization's id alone lists its latest ${MAX_EVENTS_FOUND} events.`}
      >
        <Form
          action="/admin/events"
          prefetch={false}
          role="search"
          className="flex flex-wrap gap-2 px-5 pb-5"
        >
          <SearchField
            name="id"
            label="Event id"
            placeholder="Event id"
            searched={id}
            {...ID_FIELD}
          />
          <SearchField
            name="organization_id"
            label="In the organization"
            placeholder="Organization id (optional)"
            searched={organizationId}
            {...ID_FIELD}
          />
          <Button type="submit">
            <Search /> Find
          </Button>
        </Form>
        {events && <EventTable events={events} catalog={catalog} />}
      </Card>
      <Card
        title="Void many events"
        description="An event must match every field that you fill in. You see what would be voided before anything is."
      >
        <VoidFilterForm
          key={organizationId}
          organizationId={organizationId}
          meters={catalog.meters.map(({ key, name }) => ({ value: key, label: name }))}
        />
      </Card>
    </>
  );
}
