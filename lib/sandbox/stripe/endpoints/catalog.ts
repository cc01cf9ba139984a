import { z } from 'zod';
import { applyUpdate, find, type AccountBooks } from '@/lib/sandbox/stripe/books';
import { invalid } from '@/lib/sandbox/stripe/errors';
import { randomId } from '@/lib/sandbox/stripe/ids';
import { presentPrice, presentProduct } from '@/lib/sandbox/stripe/present/account';
import type { Price, Product } from '@/lib/sandbox/stripe/records';
import { listOnAccount, NO_PARAMS, onAccount } from './endpoint';
import { between, fits, flag, interval, metadata, some, text, unsettable, usd } from './params';

const productFields = { name: text, description: unsettable(text), active: flag, metadata };
const priceFields = {
  active: flag,
  nickname: unsettable(text),
  lookup_key: unsettable(text.max(200)),
  transfer_lookup_key: flag,
  metadata,
};

/** The price that held the key loses it. */
function claimLookupKey(books: AccountBooks, price: Price, transfer = false): void {
  const holder = books.prices.find(
    (other) =>
      other !== price && other.lookup_key !== null && other.lookup_key === price.lookup_key,
  );
  if (!holder) return;
  if (!transfer)
    throw invalid(`The price ${holder.id} already uses that lookup key.`, 'lookup_key');
  holder.lookup_key = null;
}

export const catalogEndpoints = [
  onAccount(
    'POST /v1/products',
    some({ ...productFields, id: text }).extend({ name: text, description: text.optional() }),
    (books, { id = randomId('prod'), ...fields }) => {
      if (books.products.some((product) => product.id === id)) {
        throw invalid('Product already exists.', 'id', 'resource_already_exists');
      }
      const blank = { name: '', description: null, active: true, metadata: {} };
      const product = applyUpdate<Product>({ id, created: books.now, ...blank }, fields);
      books.products.push(product);
      return presentProduct(product);
    },
  ),
  onAccount('GET /v1/products/:id', NO_PARAMS, (books, _, id) =>
    presentProduct(find(books.products, 'product', id)),
  ),
  onAccount('POST /v1/products/:id', some(productFields), (books, fields, id) =>
    presentProduct(applyUpdate(find(books.products, 'product', id), fields)),
  ),
  listOnAccount('GET /v1/products', some({ active: flag, ids: z.array(text) }), (books, filter) =>
    books.products
      .filter(({ id, active }) => fits(active, filter.active) && (filter.ids?.includes(id) ?? true))
      .map(presentProduct),
  ),

  onAccount(
    'POST /v1/prices',
    some(priceFields).extend({
      product: text,
      currency: usd,
      unit_amount: between(0, 99_999_999),
      recurring: z.strictObject({ interval, interval_count: z.literal('1').optional() }),
    }),
    (books, { product, currency, unit_amount, recurring, transfer_lookup_key, ...fields }) => {
      const price: Price = {
        id: randomId('price'),
        created: books.now,
        product: find(books.products, 'product', product, 'product').id,
        unit_amount,
        interval: recurring.interval,
        lookup_key: null,
        nickname: null,
        active: true,
        metadata: {},
      };
      claimLookupKey(books, applyUpdate(price, fields), transfer_lookup_key);
      books.prices.push(price);
      return presentPrice(price);
    },
  ),
  onAccount('GET /v1/prices/:id', NO_PARAMS, (books, _, id) =>
    presentPrice(find(books.prices, 'price', id)),
  ),
  onAccount(
    'POST /v1/prices/:id',
    some(priceFields),
    (books, { transfer_lookup_key, ...fields }, id) => {
      const price = applyUpdate(find(books.prices, 'price', id), fields);
      claimLookupKey(books, price, transfer_lookup_key);
      return presentPrice(price);
    },
  ),
  listOnAccount(
    'GET /v1/prices',
    some({ active: flag, product: text, lookup_keys: z.array(text).max(10) }),
    (books, { active, product, lookup_keys }) =>
      books.prices
        .filter((price) => fits(price.active, active) && fits(price.product, product))
        .filter(({ lookup_key }) => lookup_keys?.includes(lookup_key ?? '') ?? true)
        .map(presentPrice),
  ),
];
