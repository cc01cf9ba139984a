import type { z } from 'zod';
import type { Access, Declaration, RawContent } from '@/lib/api/declaration';
import { takesIdempotencyKey } from '@/lib/api/idempotency-key';
import { getOrCreate } from '@/lib/domain/records';
import { toJsonSchema } from './json-schema';
import { possibleErrors, type PossibleError } from './possible-errors';
import type { Content, JsonSchema, OpenApiDocument, Operation, Parameter } from './types';

type SharedResponses = OpenApiDocument['components']['responses'];

const JSON_TYPE = 'application/json';

export function buildOperation(declaration: Declaration, shared: SharedResponses): Operation {
  const { route, family, summary, description, access, response, status = 200 } = declaration;
  const headers = [
    ...(typeof access === 'object' ? ['OrganizationId'] : []),
    ...(takesIdempotencyKey(declaration) ? ['IdempotencyKey'] : []),
  ];
  return {
    operationId: operationIdOf(route),
    tags: [family],
    summary,
    description,
    security: schemesFor(access).map((scheme) => ({ [scheme]: [] })),
    'x-access': access,
    parameters: [
      ...parametersIn('path', declaration.params),
      ...parametersIn('query', declaration.query),
      ...headers.map((name) => ({ $ref: `#/components/parameters/${name}` })),
    ],
    requestBody: requestBodyOf(declaration),
    responses: {
      [status]: { description: 'Success.', content: contentOf(response, 'response') },
      ...errorResponses(declaration, shared),
    },
  };
}

/** "DELETE /api/v1/billing/keys/{id}" is "deleteApiV1BillingKeysById". */
function operationIdOf(route: string): string {
  const [method = '', ...words] = route.replaceAll('{', 'by-').match(/[a-z0-9]+/gi) ?? [];
  const capitalized = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1));
  return method.toLowerCase() + capitalized.join('');
}

function schemesFor(access: Access): string[] {
  if (access === 'public') return [];
  if (access === 'service') return ['serviceKey'];
  if (access === 'admin') return ['session', 'serviceKey'];
  return access.sessionOnly ? ['session'] : ['apiKey', 'session', 'serviceKey'];
}

function parametersIn(place: 'path' | 'query', fields: z.ZodType | undefined): Parameter[] {
  if (!fields) return [];
  const { properties = {}, required = [] } = toJsonSchema(fields, 'request');
  return Object.entries(properties).map(([name, property]) => {
    const { description, ...schema } = property as JsonSchema;
    const needed = place === 'path' || required.includes(name);
    return { name, in: place, required: needed, description, schema };
  });
}

function requestBodyOf({ body, rawBody }: Declaration): Operation['requestBody'] {
  const declared = body ?? rawBody;
  if (!declared) return undefined;
  // A missing body reads as an empty object.
  return { required: !body?.safeParse({}).success, content: contentOf(declared, 'request') };
}

function contentOf(declared: z.ZodType | RawContent, side: 'request' | 'response'): Content {
  if (!('contentType' in declared))
    return { [JSON_TYPE]: { schema: toJsonSchema(declared, side) } };
  const type = declared.contentType === JSON_TYPE ? 'object' : 'string';
  return { [declared.contentType]: { schema: { type } } };
}

/** Routes with the same errors under one status share a response, which keeps the document small. */
function errorResponses(declaration: Declaration, shared: SharedResponses): Operation['responses'] {
  const byStatus = new Map<number, PossibleError[]>();
  for (const error of possibleErrors(declaration)) {
    getOrCreate(byStatus, error.status, () => []).push(error);
  }
  return Object.fromEntries(
    [...byStatus].map(([status, errors]) => {
      const name = errors.map(({ code }) => code).join('.');
      shared[name] ??= {
        description: errors.map(({ code, meaning }) => `\`${code}\`: ${meaning}`).join('\n\n'),
        content: { [JSON_TYPE]: { schema: { $ref: '#/components/schemas/Error' } } },
        'x-error-codes': [...new Set(errors.map(({ code }) => code))],
      };
      return [status, { $ref: `#/components/responses/${name}` }];
    }),
  );
}
