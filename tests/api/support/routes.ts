import { splitRoute } from '@/lib/api/openapi/build-document';
import { toJsonSchema } from '@/lib/api/openapi/json-schema';
import { ROUTE_FILES } from '@/tests/support/route-server';

export const ROUTE_MODULES = await Promise.all(
  Object.entries(ROUTE_FILES).map(async ([file, load]) => ({ file, exports: await load() })),
);

export const DECLARATIONS = ROUTE_MODULES.flatMap(({ exports }) =>
  Object.values(exports).flatMap((handler) => handler.declaration ?? []),
);

const PARTS = ['params', 'query', 'body'];

/** The JSON Schemas of a route's path, query and body, for those that it has. */
export function inputSchemas(declaration) {
  const declared = PARTS.filter((part) => declaration[part]);
  return Object.fromEntries(
    declared.map((part) => [part, toJsonSchema(declaration[part], 'request')]),
  );
}

/**
 * A value that fits the schema. A field takes the first of its `hints` that fits its type and
 * choices, which is how a request gets past validation and reaches the service. Optional fields are
 * left out, unless `optional` is set or `hints.alsoSent` names them.
 */
function sampleOf(schema, hints, { name = '', optional = false } = {}) {
  const [variant] = schema.anyOf ?? schema.oneOf ?? [];
  if (variant) return sampleOf(variant, hints, { name, optional });
  if ('const' in schema) return schema.const;
  const type = [schema.type].flat()[0];
  const hint = [hints[name]].flat().find((value) => fits(value, type, schema.enum));
  if (hint !== undefined) return hint;
  if (schema.enum) return schema.enum[0];
  if (type === 'boolean') return true;
  if (type === 'integer' || type === 'number') return Math.max(schema.minimum ?? 1, 1);
  if (type === 'array') return [sampleOf(schema.items ?? {}, hints, { name, optional })];
  if (type === 'object') {
    const fields = Object.entries(schema.properties ?? {}).filter(
      ([field]) => optional || schema.required?.includes(field) || hints.alsoSent?.includes(field),
    );
    return Object.fromEntries(
      fields.map(([field, part]) => [field, sampleOf(part, hints, { name: field, optional })]),
    );
  }
  if (schema.format === 'email') return 'billing@example.com';
  if (schema.format === 'date-time') return '2026-04-10T12:00:00Z';
  return 'x'.repeat(Math.max(schema.minLength ?? 1, 1));
}

function fits(value, type, choices) {
  const wanted = type === 'integer' ? 'number' : type;
  return typeof value === wanted && (!choices || choices.includes(value));
}

export function sampleInput(declaration, hints, options?) {
  const parts = Object.entries(inputSchemas(declaration));
  return Object.fromEntries(
    parts.map(([part, schema]) => [part, sampleOf(schema, hints, options)]),
  );
}

/** Half of a surrogate pair has no percent-encoding, so it goes as U+FFFD. */
const encode = (value) =>
  encodeURIComponent((typeof value === 'string' ? value : JSON.stringify(value)).toWellFormed());

export function addressOf(declaration, { params = {}, query = {} }) {
  const path = splitRoute(declaration).path.replace(/\{(\w+)\}/g, (_, name) =>
    encode(params[name]),
  );
  const pairs = Object.entries(query).map(([name, value]) => `${encode(name)}=${encode(value)}`);
  return pairs.length === 0 ? path : `${path}?${pairs.join('&')}`;
}

export function call(client, declaration, input, headers?) {
  const { method } = splitRoute(declaration);
  return client.send(method, addressOf(declaration, input), input.body, headers);
}

/** Values that name real things. Every address is the app's own, so nothing else is contacted. */
export function hintsFor(app, org, { plan = 'pro', meter = 'fcu' } = {}) {
  const named = (value, ...names) => Object.fromEntries(names.map((name) => [name, value]));
  return {
    ...named(org.id, 'organization_id', 'organizationId', 'orgId'),
    ...named(plan, 'plan', 'new_plan', 'planKey', 'plan_key'),
    ...named(meter, 'meter', 'resource'),
    ...named(`${app.url}/api/health/live`, 'url', 'return_url', 'success_url', 'cancel_url'),
    plan_id: `plan_${plan}`,
    price_id: `price_${plan}_monthly`,
    return_path: '/dashboard',
    service_type: 'all',
    year: 2026,
    month: ['2026-03', 3],
  };
}
