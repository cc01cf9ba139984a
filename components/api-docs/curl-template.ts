import type { Endpoint } from '@/lib/api/openapi/read-document';
import type { JsonSchema } from '@/lib/api/openapi/types';
import { variantsOf } from './describe-schema';

const CREDENTIALS: Record<string, string> = {
  apiKey: '$API_KEY',
  serviceKey: '$HEADROOM_SERVICE_KEY',
  session: '$SESSION_TOKEN',
};

/** The smallest request, with <angle brackets> where the caller's own values go. */
export function curlTemplate(serverUrl: string, endpoint: Endpoint): string {
  const { method, path, parameters, security, requestBody } = endpoint;
  const query = parameters
    .filter((parameter) => parameter.in === 'query' && parameter.required)
    .map(({ name }) => `${name}=<${name}>`);
  const address = path.replace(/\{(\w+)\}/g, '<$1>') + (query.length ? `?${query.join('&')}` : '');
  const lines = [`curl${method === 'GET' ? '' : ` -X ${method}`} '${serverUrl}${address}'`];
  const scheme = Object.keys(CREDENTIALS).find((name) => security.some((each) => name in each));
  if (scheme) lines.push(`-H "Authorization: Bearer ${CREDENTIALS[scheme]}"`);
  const [content] = requestBody?.required ? Object.entries(requestBody.content) : [];
  if (content) {
    const [type, { schema }] = content;
    const json = schema.properties && JSON.stringify(placeholderFor('body', schema));
    lines.push(`-H 'Content-Type: ${type}'`, json ? `-d '${json}'` : "--data-binary '@<file>'");
  }
  return lines.join(' \\\n  ');
}

function placeholderFor(name: string, field: JsonSchema): unknown {
  const [schema = {}] = variantsOf(field);
  if (schema.enum) return schema.enum[0];
  if (schema.type === 'boolean') return true;
  if (schema.type === 'integer' || schema.type === 'number')
    return Math.max(1, schema.minimum ?? 1);
  if (schema.type === 'array') return [placeholderFor(name, (schema.items ?? {}) as JsonSchema)];
  if (schema.type !== 'object') return schema.const ?? `<${name}>`;
  const required = Object.entries(schema.properties ?? {}).filter(([key]) =>
    schema.required?.includes(key),
  );
  return Object.fromEntries(
    required.map(([key, property]) => [key, placeholderFor(key, property as JsonSchema)]),
  );
}
