import { z } from 'zod';
import type { AccountBooks, Books } from '@/lib/sandbox/stripe/books';

type Route = `${'GET' | 'POST' | 'DELETE'} /v1/${string}`;

/** A handler that returns an array is a list, oldest first: it is turned round and paged for it. */
type Handler<B, Params> = (books: B, params: Params, id: string) => object | object[];

export interface Endpoint {
  /** As "POST /v1/invoices/:id/pay". */
  route: Route;
  /** Which file it works on: the account's, or that of the customer whom the request names. */
  scope: 'account' | 'customer';
  isList: boolean;
  params: z.ZodType;
  run: Handler<Books, unknown>;
}

type Define<B> = <Params>(
  route: Route,
  params: z.ZodType<Params>,
  run: Handler<B, Params>,
) => Endpoint;

function definer<B>(scope: Endpoint['scope'], isList: boolean): Define<B> {
  return (route, params, run) => ({ route, scope, isList, params, run: run as Endpoint['run'] });
}

export const onAccount = definer<AccountBooks>('account', false);
export const listOnAccount = definer<AccountBooks>('account', true);
export const onCustomer = definer<Books>('customer', false);
/** With no customer named, it runs on every customer's file in turn. */
export const listOnCustomer = definer<Books>('customer', true);

export const NO_PARAMS = z.strictObject({});
