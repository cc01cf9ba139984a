import { ROLES } from '@/lib/domain/roles';

const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'];
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems'];
const EXACT_RULES = ['format', 'pattern', 'multipleOf'];

/** Every way in which a client written against one OpenAPI document would fail on a later one. */
export function breakingChanges(before, after) {
  return Object.entries(before.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, operation]) => {
      const now = after.paths[path]?.[method];
      const faults = now
        ? compareOperations(resolved(before, operation), resolved(after, now))
        : ['was removed'];
      return faults.map((fault) => `${method.toUpperCase()} ${path} ${fault}`);
    }),
  );
}

function resolved(document, operation) {
  const follow = (item) => {
    const [, , section, name] = item.$ref?.split('/') ?? [];
    return section ? document.components[section][name] : item;
  };
  const responses = Object.entries(operation.responses).map(([status, response]) => {
    const { content, ...rest } = follow(response);
    const types = Object.entries(content).map(([type, { schema }]) => [
      type,
      { schema: follow(schema) },
    ]);
    return [status, { ...rest, content: Object.fromEntries(types) }];
  });
  return {
    ...operation,
    parameters: operation.parameters.map(follow),
    responses: Object.fromEntries(responses),
  };
}

function* compareOperationParts(old, now) {
  if (accessNarrowed(old['x-access'], now['x-access'])) yield 'admits fewer callers';
  for (const place of ['path', 'query', 'header']) {
    yield* compare(parametersIn(place, old), parametersIn(place, now), place, 'request');
  }
  if (now.requestBody?.required && !old.requestBody?.required) yield 'body became required';
  yield* compareContent(old.requestBody, now.requestBody, 'body', 'request');
  for (const [status, response] of Object.entries(old.responses)) {
    yield* compareContent(response, now.responses[status], status, 'response');
    const codes = now.responses[status]?.['x-error-codes'];
    for (const code of response['x-error-codes'] ?? []) {
      if (codes && !codes.includes(code)) yield `${status} lost the code ${code}`;
    }
  }
}

const compareOperations = (old, now) => [...compareOperationParts(old, now)];

function accessNarrowed(old, now) {
  const rank = (access) => ['public', ...ROLES, 'admin', 'service'].indexOf(access.role ?? access);
  return (
    rank(now) > rank(old) ||
    ['sessionOnly', 'liveOnly'].some((flag) => now[flag] && !old[flag]) ||
    Boolean(old.organizationOptional && !now.organizationOptional)
  );
}

function parametersIn(place, { parameters }) {
  const here = parameters.filter((parameter) => parameter.in === place);
  return {
    type: 'object',
    properties: Object.fromEntries(here.map(({ name, schema }) => [name, schema])),
    required: here.filter(({ required }) => required).map(({ name }) => name),
  };
}

function* compareContent(old, now, at, side) {
  for (const [type, { schema }] of Object.entries(old?.content ?? {})) {
    const current = now?.content[type];
    if (current) yield* compare(schema, current.schema, at, side);
    else yield `${at} was removed`;
  }
}

/** A union as its plain members, each with the union's default. */
function variantsOf(schema) {
  const { anyOf, oneOf, ...shared } = schema;
  const members = anyOf ?? oneOf;
  if (members) return members.flatMap((member) => variantsOf({ ...shared, ...member }));
  return Array.isArray(schema.type) ? schema.type.map((type) => ({ ...schema, type })) : [schema];
}

function covers(wide, narrow) {
  const numeric = wide.type === 'number' && narrow.type === 'integer';
  return wide.type === undefined || wide.type === narrow.type || numeric;
}

/** A request must still take all that it took. A response must keep its fields and their types. */
function* compare(old, now, at, side) {
  const [olds, nows] = [variantsOf(old), variantsOf(now)];
  for (const variant of olds) {
    const attempts = nows
      .filter((candidate) => covers(candidate, variant))
      .map((candidate) => [...compareVariants(variant, candidate, at, side)])
      .sort((a, b) => a.length - b.length);
    yield* attempts[0] ?? [`${at} is no longer ${variant.type ?? 'of any type'}`];
  }
  if (side === 'request') return;
  for (const variant of nows) {
    if (!olds.some((known) => covers(known, variant))) {
      yield `${at} may now be ${variant.type ?? 'of any type'}`;
    }
  }
}

const choicesOf = (schema) => ('const' in schema ? [schema.const] : schema.enum);

function* compareVariants(old, now, at, side) {
  const [oldChoices, choices] = [choicesOf(old), choicesOf(now)];
  if (choices && !oldChoices && side === 'request') yield `${at} became a list of choices`;
  for (const choice of (choices && oldChoices) ?? []) {
    if (!choices.includes(choice)) yield `${at} lost the choice ${choice}`;
  }
  if (side === 'request') yield* compareRules(old, now, at);
  else if (old.format && old.format !== now.format) yield `${at} changed its format`;

  for (const [name, field] of Object.entries(old.properties ?? {})) {
    const current = now.properties?.[name];
    if (current) yield* compare(field, current, `${at}.${name}`, side);
    else yield `${at}.${name} was removed`;
  }
  const [from, to] = side === 'request' ? [now, old] : [old, now];
  for (const name of from.required ?? []) {
    if (to.required?.includes(name) || !now.properties?.[name]) continue;
    yield `${at}.${name} became ${side === 'request' ? 'required' : 'optional'}`;
  }
  for (const part of ['items', 'additionalProperties', 'propertyNames']) {
    if (old[part] && now[part]) yield* compare(old[part], now[part], `${at}[]`, side);
  }
}

function* compareRules(old, now, at) {
  const tightened = [
    ...LOWER_BOUNDS.filter((rule) => now[rule] > (old[rule] ?? -Infinity)),
    ...UPPER_BOUNDS.filter((rule) => now[rule] < (old[rule] ?? Infinity)),
    ...EXACT_RULES.filter((rule) => rule in now && now[rule] !== old[rule]),
  ];
  for (const rule of tightened) yield `${at} has a stricter ${rule}`;
  if ('default' in old && JSON.stringify(old.default) !== JSON.stringify(now.default)) {
    yield `${at} changed its default`;
  }
  if (now.additionalProperties === false && old.additionalProperties !== false) {
    yield `${at} now refuses unknown fields`;
  }
}
