import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { buildDocument } from '@/lib/api/openapi/build-document';
import { breakingChanges } from './support/breaking-changes';

const query = z.object({ limit: z.coerce.number().int().max(100).default(20) });
const body = z.object({
  name: z.string().max(50),
  note: z.string().nullish(),
  mode: z.enum(['live', 'test']),
  size: z.number(),
});
const item = z.object({ id: z.string(), count: z.int() });
const response = z.object({ items: z.array(item), status: z.enum(['open', 'paid']) });

const ROUTE = {
  route: 'POST /things',
  family: 'core',
  summary: 'Make a thing',
  access: { role: 'ingest' },
  errors: ['INVALID_PLAN'],
  query,
  body,
  response,
};

function changesAfter(edit) {
  const [before, after] = [ROUTE, { ...ROUTE, ...edit }].map((route) =>
    buildDocument([route], 'https://example.com'),
  );
  return breakingChanges(before, after).map((fault) => fault.replace('POST /things ', ''));
}

const withBody = (fields) => ({ body: body.extend(fields) });
const withItem = (changed) => ({ response: response.extend({ items: z.array(changed) }) });
const withLimit = (limit) => ({ query: z.object({ limit }) });

describe('the comparison of two OpenAPI documents', () => {
  test.each([
    ['was removed', { route: 'PUT /things' }],
    ['admits fewer callers', { access: { role: 'billing' } }],
    ['admits fewer callers', { access: { role: 'ingest', liveOnly: true } }],
    ['query.limit was removed', { query: undefined }],
    ['query.limit has a stricter maximum', withLimit(z.int().max(50).default(20))],
    ['query.limit changed its default', withLimit(z.int().max(100).default(10))],
    ['body.note was removed', { body: body.omit({ note: true }) }],
    ['body.note became required', withBody({ note: z.string().nullable() })],
    ['body.note is no longer null', withBody({ note: z.string().optional() })],
    ['body.extra became required', withBody({ extra: z.string() })],
    ['body.name has a stricter maxLength', withBody({ name: z.string().max(49) })],
    ['body.name has a stricter format', withBody({ name: z.email().max(50) })],
    ['body.name became a list of choices', withBody({ name: z.enum(['a', 'b']) })],
    ['body.mode lost the choice test', withBody({ mode: z.literal('live') })],
    ['body.size is no longer number', withBody({ size: z.int() })],
    ['body now refuses unknown fields', { body: body.strict() }],
    ['200 was removed', { status: 201 }],
    ['200.items[].count was removed', withItem(item.omit({ count: true }))],
    ['200.items[].count became optional', withItem(item.partial({ count: true }))],
    ['200.items[].count may now be null', withItem(item.extend({ count: z.int().nullable() }))],
    ['200.items[].count may now be number', withItem(item.extend({ count: z.number() }))],
    [
      '200.status lost the choice paid',
      { response: response.extend({ status: z.enum(['open']) }) },
    ],
    ['400 lost the code INVALID_PLAN', { errors: [] }],
  ])('catches: %s', (fault, edit) => {
    expect(changesAfter(edit)).toEqual([fault]);
  });

  test('catches a body that is no longer read', () => {
    expect(changesAfter({ body: undefined })).toEqual(['body was removed', '413 was removed']);
  });

  test.each([
    ['a new summary', { summary: 'Create a thing' }],
    ['a lower role', { access: { role: 'viewer' } }],
    ['a new optional field', withBody({ extra: z.string().optional() })],
    ['a field that became optional', withBody({ size: z.number().optional() })],
    ['a looser bound', withLimit(z.int().max(200).default(20))],
    ['a new choice', withBody({ mode: z.enum(['live', 'test', 'history']) })],
    ['a new field in the response', withItem(item.extend({ name: z.string() }))],
    ['a new error', { errors: ['INVALID_PLAN', 'RETURN_URL_NOT_ALLOWED'] }],
  ])('allows %s', (_, edit) => {
    expect(changesAfter(edit)).toEqual([]);
  });
});
