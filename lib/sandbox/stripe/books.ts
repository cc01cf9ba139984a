import type Stripe from 'stripe';
import { missing } from './errors';
import { ownedId } from './ids';
import type { AccountFile, CustomerFile, Metadata, Price, Stored } from './records';

export const HOUR = 3600;
export const DAY = 24 * HOUR;

/** The account's objects at one instant. */
export interface AccountBooks extends Required<AccountFile> {
  now: number;
  /** Where the simulator's pages are served. */
  pagesUrl: string;
}

/** The same with one customer's objects. The rules change it in place, and it is stored whole. */
export interface Books extends AccountBooks, CustomerFile {
  /** Records an event with the object as it is at this moment. */
  emit(type: Stripe.Event.Type, object: Stored, previous?: object): void;
}

export function stamp(books: Books, prefix: string): Stored {
  return { id: ownedId(prefix, books.customer.id), created: books.now };
}

export function find<T extends Stored>(list: T[], kind: string, id: string, param?: string): T {
  const found = list.find((item) => item.id === id);
  if (!found) throw missing(kind, id, param);
  return found;
}

export function priceOf(books: AccountBooks, id: string): Price {
  return find(books.prices, 'price', id, 'price');
}

export function productNameOf(books: AccountBooks, priceId: string): string {
  return find(books.products, 'product', priceOf(books, priceId).product).name;
}

/** Keys are merged; an empty value removes its key, and an empty whole removes them all. */
export function mergeMetadata(current: Metadata, changes?: Metadata | null): Metadata {
  if (changes === null) return {};
  return Object.fromEntries(
    Object.entries({ ...current, ...changes }).filter(([, value]) => value !== ''),
  );
}

/** Sets the fields that were sent, which are all that a parsed request holds. */
export function applyUpdate<T extends { metadata: Metadata }>(
  record: T,
  { metadata, ...fields }: Partial<Omit<T, 'metadata'>> & { metadata?: Metadata | null },
): T {
  return Object.assign(record, fields, { metadata: mergeMetadata(record.metadata, metadata) });
}
