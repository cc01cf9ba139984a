import { FileJson } from 'lucide-react';
import type { ReactNode } from 'react';
import { Disclosure } from '@/components/ui/disclosure';
import { LinkButton } from '@/components/ui/link';
import { PageHeader } from '@/components/ui/page-header';
import { LinkTabs } from '@/components/ui/tabs';
import { endpointsOf, type Endpoint } from '@/lib/api/openapi/read-document';
import type { OpenApiDocument, Tag } from '@/lib/api/openapi/types';
import { Basics } from './basics';
import { EndpointCard } from './endpoint-card';
import { Prose } from './prose';

export function ApiReference({
  document,
  family,
}: {
  document: OpenApiDocument;
  family: Tag;
}): ReactNode {
  const endpoints = endpointsOf(document, family.name);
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
          className="lg:sticky lg:top-4 lg:max-h-[calc(100dvh-2rem)] lg:overflow-y-auto"
        >
          <Disclosure summary={`All ${endpoints.length} routes`} className="lg:hidden">
            <RouteIndex endpoints={endpoints} />
          </Disclosure>
          <div className="max-lg:hidden">
            <RouteIndex endpoints={endpoints} />
          </div>
        </nav>
        <div className="grid grid-cols-1 gap-5">
          {isFirst(family) && <Basics document={document} />}
          {endpoints.map((endpoint) => (
            <EndpointCard
              key={endpoint.operationId}
              endpoint={endpoint}
              serverUrl={document.servers[0].url}
            />
          ))}
        </div>
      </div>
    </>
  );
}

function RouteIndex({ endpoints }: { endpoints: Endpoint[] }): ReactNode {
  const topics = [...new Set(endpoints.map(({ topic }) => topic))];
  return topics.map((topic) => (
    <div key={topic ?? ''} className="pb-4 text-[13px]">
      {topics.length > 1 && <p className="pb-1 font-semibold">{topic ?? 'Other'}</p>}
      <ul className="[&_a]:flex [&_a]:items-baseline [&_a]:gap-2 [&_a]:rounded-md [&_a]:px-2 [&_a]:py-1 [&_a]:-outline-offset-2 [&_a:hover]:bg-subtle [&_code]:w-11 [&_code]:shrink-0 [&_code]:text-[11px] [&_code]:text-muted">
        {endpoints
          .filter((endpoint) => endpoint.topic === topic)
          .map(({ operationId, method, summary }) => (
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
