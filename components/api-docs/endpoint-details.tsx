import type { ReactNode } from 'react';
import { CodeBlock } from '@/components/ui/code-block';
import { Disclosure } from '@/components/ui/disclosure';
import type { Access } from '@/lib/api/declaration';
import type { Endpoint } from '@/lib/api/openapi/read-document';
import type { Content } from '@/lib/api/openapi/types';
import { curlTemplate } from './curl-template';
import { describeField, fieldsOf, typeOf } from './describe-schema';
import { FieldList } from './field-list';
import { Prose } from './prose';
import { RouteLabel } from './route-label';

export function EndpointDetails({
  endpoint,
  serverUrl,
}: {
  endpoint: Endpoint;
  serverUrl: string;
}): ReactNode {
  const { operationId, summary, description, requestBody, responses } = endpoint;
  const parameters = endpoint.parameters
    .filter((parameter) => parameter.in !== 'header')
    .map(({ name, schema, description, required }) =>
      describeField(name, { ...schema, description }, required),
    );
  return (
    <Disclosure
      id={operationId}
      className="border-t px-5 py-1.5"
      summary={
        <div className="grid items-baseline gap-x-4 gap-y-1 py-0.5 md:grid-cols-2">
          <h3 className="font-medium">{summary}</h3>
          <RouteLabel method={endpoint.method} path={endpoint.path} />
        </div>
      }
    >
      <div className="grid grid-cols-1 gap-4 pb-3 sm:pl-5.5">
        <p className="text-[13px] text-muted">
          <Prose text={describeAccess(endpoint)} />
        </p>
        {description && (
          <p className="max-w-prose">
            <Prose text={description} />
          </p>
        )}
        {parameters.length > 0 && (
          <Part title="Parameters">
            <FieldList fields={parameters} side="request" />
          </Part>
        )}
        {requestBody && (
          <Part title="Body">
            <Shape content={requestBody.content} side="request" />
          </Part>
        )}
        <CodeBlock label="Request" code={curlTemplate(serverUrl, endpoint)} />
        <div>
          {responses
            .filter(({ status }) => status < 400)
            .map(({ status, content = {} }) => (
              <Disclosure key={status} summary={`Response ${status}`}>
                <Shape content={content} side="response" />
              </Disclosure>
            ))}
          <Disclosure summary="Errors">
            <ErrorList responses={responses.filter(({ status }) => status >= 400)} />
          </Disclosure>
        </div>
      </div>
    </Disclosure>
  );
}

function Part({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <div>
      <h4 className="pb-1.5 text-xs font-medium text-muted">{title}</h4>
      {children}
    </div>
  );
}

function Shape({ content, side }: { content: Content; side: 'request' | 'response' }): ReactNode {
  return Object.entries(content).map(([contentType, { schema }]) => {
    const fields = fieldsOf(schema);
    const note = fields.length > 0 ? schema.description : `\`${contentType}\`, ${typeOf(schema)}`;
    return (
      <div key={contentType}>
        {note && (
          <p className="pb-2 text-[13px] text-muted">
            <Prose text={note} />
          </p>
        )}
        {fields.length > 0 && <FieldList fields={fields} side={side} />}
      </div>
    );
  });
}

function ErrorList({ responses }: Pick<Endpoint, 'responses'>): ReactNode {
  return (
    <ul className="space-y-1.5 pb-1 font-mono text-xs wrap-anywhere">
      {responses.map(({ status, 'x-error-codes': codes = [] }) => (
        <li key={status}>{`${status} ${codes.join(', ')}`}</li>
      ))}
    </ul>
  );
}

function describeAccess({ 'x-access': access, parameters }: Endpoint): string {
  const idempotent = parameters.some(({ name }) => name === 'Idempotency-Key');
  return describeCallers(access) + (idempotent ? ' Takes `Idempotency-Key`.' : '');
}

function describeCallers(access: Access): string {
  if (access === 'public') return 'Needs no key or session.';
  if (access === 'service') return 'For the service key.';
  if (access === 'admin') return 'For the service key and system admins.';
  const role = `\`${access.role}\`${access.role === 'account_admin' ? '' : ' or above'}`;
  if (access.sessionOnly) return `For a signed-in user with the role ${role}.`;
  return `For the role ${role}${access.liveOnly ? '; not for test keys' : ''}.`;
}
