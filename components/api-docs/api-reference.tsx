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
          className="lg:sticky lg:top-20 lg:max-h-[calc(100dvh-6rem)] lg:overflow-y-auto"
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
  return (
    <ul className="text-[13px]">
      {endpoints.map(({ operationId, method, summary }) => (
        <li key={operationId}>
          <a
            href={`#${operationId}`}
            className="flex items-baseline gap-2 rounded-md px-2 py-1.5 -outline-offset-2 hover:bg-subtle"
          >
            <span className="w-11 shrink-0 font-mono text-[11px] text-muted">{method}</span>{' '}
            {summary}
          </a>
        </li>
      ))}
    </ul>
  );
}
