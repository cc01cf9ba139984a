import { FileJson } from 'lucide-react';
import type { ReactNode } from 'react';
import { Card } from '@/components/ui/card';
import { LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';
import { LinkTabs } from '@/components/ui/tabs';
import { endpointsOf, type Endpoint } from '@/lib/api/openapi/read-document';
import type { OpenApiDocument, Tag } from '@/lib/api/openapi/types';
import { Basics } from './basics';
import { EndpointDetails } from './endpoint-details';
import { OpenLinkedRoute } from './open-linked-route';
import { Prose } from './prose';

interface Topic {
  name: string;
  endpoints: Endpoint[];
}

export function ApiReference({
  document,
  family,
}: {
  document: OpenApiDocument;
  family: Tag;
}): ReactNode {
  const topics = byTopic(endpointsOf(document, family.name));
  const isFirst = (tag: Tag): boolean => tag === document.tags[0];
  return (
    <>
      <PageHeader
        title="API reference"
        description={document.info.description}
        action={
          <LinkButton href="/api/openapi.json" variant="secondary">
            <FileJson /> OpenAPI document
          </LinkButton>
        }
      />
      <LinkTabs
        label="API families"
        tabs={document.tags.map((tag) => ({
          href: isFirst(tag) ? '/docs/api' : `/docs/api/${tag.name}`,
          label: tag['x-displayName'],
          current: tag === family,
        }))}
      />
      <p className="max-w-3xl text-muted">
        <Prose text={family.description} />
      </p>
      <div className="grid grid-cols-1 items-start gap-x-8 gap-y-4 lg:grid-cols-[18rem_minmax(0,1fr)]">
        <nav
          aria-label="Routes"
          className="sticky top-4 max-h-[calc(100dvh-2rem)] overflow-y-auto max-lg:hidden"
        >
          <RouteIndex topics={topics} />
        </nav>
        <div className="grid grid-cols-1 gap-5">
          {isFirst(family) && <Basics document={document} />}
          {topics.map(({ name, endpoints }) => (
            <Card key={name} flush title={name}>
              {endpoints.map((endpoint) => (
                <EndpointDetails
                  key={endpoint.operationId}
                  endpoint={endpoint}
                  serverUrl={document.servers[0].url}
                />
              ))}
            </Card>
          ))}
        </div>
      </div>
      <OpenLinkedRoute />
    </>
  );
}

function byTopic(endpoints: Endpoint[]): Topic[] {
  const topics = [...new Set(endpoints.map(({ topic }) => topic))];
  return topics.map((topic) => ({
    name: topic ?? (topics.length > 1 ? 'Other' : 'All routes'),
    endpoints: endpoints.filter((endpoint) => endpoint.topic === topic),
  }));
}

function RouteIndex({ topics }: { topics: Topic[] }): ReactNode {
  return topics.map(({ name, endpoints }) => (
    <div key={name} className="pb-4 text-[13px]">
      <p className="pb-1 font-semibold">{name}</p>
      <ul className="[&_a]:flex [&_a]:items-baseline [&_a]:gap-2 [&_a]:rounded-md [&_a]:px-2 [&_a]:py-1 [&_a]:-outline-offset-2 [&_a:hover]:bg-subtle [&_code]:w-11 [&_code]:shrink-0 [&_code]:text-[11px] [&_code]:text-muted">
        {endpoints.map(({ operationId, method, summary }) => (
          <li key={operationId}>
            <a href={`#${operationId}`}>
              <code>{method}</code> {summary}
            </a>
          </li>
        ))}
      </ul>
    </div>
  ));
}
