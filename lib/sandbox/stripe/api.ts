// Answers one API request: parameters, the file that it concerns, and lists.
import type pg from 'pg';
import type { z } from 'zod';
import type { Books } from './books';
import type { Endpoint } from './endpoints/endpoint';
import { findEndpoint } from './endpoints/find-endpoint';
import { expandSchema, pageSchema } from './endpoints/params';
import { invalid, missing, Refusal } from './errors';
import { replayOrRun, type Reply } from './idempotency';
import { ownerOf } from './ids';
import { expand } from './present/expand';
import { listOf } from './present/wire';
import type { Store } from './store';

export interface ApiCall {
  method: string;
  path: string;
  params: Record<string, unknown>;
  idempotencyKey?: string;
}

interface Parsed {
  endpoint: Endpoint;
  id: string;
  params: Record<string, unknown>;
  paths?: string[];
}

/** The parameters that can name a customer, or something of a customer's. */
const OWNER_PARAMS = ['customer', 'subscription', 'from_subscription', 'invoice'];

export async function answerCall(store: Store, call: ApiCall): Promise<Reply> {
  const { endpoint, id } = findEndpoint(call.method, call.path);
  const { expand: sentPaths, ...sent } = call.params;
  const paths = parse(expandSchema, sentPaths, 'expand');
  if (endpoint.isList) {
    const { limit, starting_after, ...filters } = sent;
    const request = { endpoint, id, paths, params: parse(endpoint.params, filters) };
    const page = parse(pageSchema, { limit, starting_after });
    return ok(await list(store, request as Parsed, page, call.path));
  }
  const request = { endpoint, id, paths, params: parse(endpoint.params, sent) } as Parsed;
  if (call.method === 'GET') return ok(run(await load(store, request), request));
  return store.transaction((tx) =>
    replayOrRun(tx, store.now(), call, () => write(store, tx, request)),
  );
}

export function refuse({ status, body }: Refusal): Reply {
  return { status, body: JSON.stringify(body) };
}

function ok(body: object): Reply {
  return { status: 200, body: JSON.stringify(body) };
}

function parse<T>(schema: z.ZodType<T>, value: unknown, whole = ''): T {
  const { data, error } = schema.safeParse(value, { reportInput: true });
  const issue = error?.issues[0];
  if (!issue) return data as T;
  const unknown = issue.code === 'unrecognized_keys';
  const [first = whole, ...rest] = [...issue.path, ...(unknown ? [issue.keys[0]] : [])].map(String);
  const param = first + rest.map((key) => `[${key}]`).join('');
  if (unknown) throw invalid(`Received unknown parameter: ${param}`, param, 'parameter_unknown');
  if (issue.input === undefined) {
    throw invalid(`Missing required param: ${param}.`, param, 'parameter_missing');
  }
  throw invalid(`Invalid ${param}: ${issue.message}`, param);
}

/** The id by which a request names a customer, and the error if there is no such thing. */
function reference({ id, params }: Parsed): { customerId: string; notFound: Refusal } | undefined {
  const param = OWNER_PARAMS.find((name) => name in params);
  const named = param ? String(params[param]) : id;
  if (!named) return undefined;
  const kind = param ?? (named.startsWith('cus_') ? 'customer' : 'object');
  const isCustomer = kind === 'customer';
  return { customerId: isCustomer ? named : ownerOf(named), notFound: missing(kind, named, param) };
}

function run(books: Books, { endpoint, params, id, paths }: Parsed): object {
  if (params.customer && books.customer.deleted) {
    throw missing('customer', books.customer.id, 'customer');
  }
  return expand(books, endpoint.run(books, params, id), paths);
}

async function load(store: Store, request: Parsed): Promise<Books> {
  if (request.endpoint.scope === 'account') return (await store.readAccount()) as Books;
  const named = reference(request);
  const books = named && (await store.read(named.customerId));
  if (!books) throw named?.notFound ?? invalid('The request names no customer.');
  return books;
}

async function write(store: Store, tx: pg.PoolClient, request: Parsed): Promise<Reply> {
  const attempt = (books: Books): Reply => {
    try {
      return ok(run(books, request));
    } catch (error) {
      if (error instanceof Refusal && error.keepsChanges) return refuse(error);
      throw error;
    }
  };
  const { scope, route } = request.endpoint;
  try {
    if (scope === 'account')
      return await store.changeAccount(tx, (books) => attempt(books as Books));
    const named = reference(request);
    const id = route === 'POST /v1/customers' ? await store.createCustomer(tx) : named?.customerId;
    const reply = id && (await store.change(tx, id, attempt));
    return reply || refuse(named?.notFound ?? invalid('The request names no customer.'));
  } catch (error) {
    if (error instanceof Refusal && route !== 'POST /v1/customers') return refuse(error);
    throw error;
  }
}

async function list(
  store: Store,
  request: Parsed,
  { limit, starting_after: cursor }: z.output<typeof pageSchema>,
  url: string,
): Promise<object> {
  const { endpoint, params, id, paths = [] } = request;
  const outside = paths.find((path) => !path.startsWith('data.'));
  if (outside) throw invalid(`In a list, expand data.${outside} instead.`, 'expand');
  const itemPaths = paths.map((path) => path.slice('data.'.length));
  const files =
    endpoint.scope === 'customer' && !reference(request)
      ? store.scan(cursor && ownerOf(cursor))
      : [await load(store, request)];

  const data: object[] = [];
  let started = cursor === undefined;
  for await (const books of files) {
    for (const item of (endpoint.run(books, params, id) as { id: string }[]).toReversed()) {
      if (data.length === limit) return listOf(data, url, true);
      if (started) data.push(expand(books, item, itemPaths));
      started ||= item.id === cursor;
    }
    if (!started) break;
  }
  if (!started) throw missing('object', cursor ?? '', 'starting_after');
  return listOf(data, url);
}
