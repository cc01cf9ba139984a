import { AppError, invalidField, notFound } from '@/lib/domain/errors';
import type { Catalog, Feature, Meter, Plan } from './types';

/** Gives the catalog as it should be, and leaves its argument as it was. */
export type CatalogEdit = (catalog: Catalog) => Catalog;

interface Keyed {
  key: string;
}

/** One of the catalog's ordered lists. */
interface CatalogList<Item extends Keyed> {
  noun: string;
  read(catalog: Catalog): Item[];
  write(catalog: Catalog, items: Item[]): Catalog;
}

export const PLANS: CatalogList<Plan> = {
  noun: 'plan',
  read: ({ plans }) => plans,
  write: (catalog, plans) => ({ ...catalog, plans }),
};

export const METERS: CatalogList<Meter> = {
  noun: 'meter',
  read: ({ meters }) => meters,
  write: (catalog, meters) => ({
    ...catalog,
    meters,
    plans: catalog.plans.map((plan) => ({ ...plan, allowances: onlyOf(meters, plan.allowances) })),
  }),
};

export const FEATURES: CatalogList<Feature> = {
  noun: 'feature',
  read: ({ features }) => features,
  write(catalog, features) {
    // A plan's "true" means nothing once the feature is a number, nor the other way round.
    const sameKind = features.filter(({ key, kind }) =>
      catalog.features.some((earlier) => earlier.key === key && earlier.kind === kind),
    );
    const plans = catalog.plans.map((plan) => ({
      ...plan,
      features: onlyOf(sameKind, plan.features),
    }));
    return { ...catalog, features, plans };
  },
};

export function addItem<Item extends Keyed>(list: CatalogList<Item>, item: Item): CatalogEdit {
  return (catalog) => {
    const items = list.read(catalog);
    if (items.some(({ key }) => key === item.key)) {
      const message = `key: the ${list.noun} "${item.key}" exists already`;
      throw new AppError('ALREADY_EXISTS', message, { details: { field: 'key' } });
    }
    return list.write(catalog, [...items, item]);
  };
}

export function changeItem<Item extends Keyed>(
  list: CatalogList<Item>,
  key: string,
  change: (item: Item) => Item,
): CatalogEdit {
  return (catalog) => {
    const changed = change(itemOf(list, catalog, key));
    if (changed.key !== key) {
      throw invalidField('key', `must stay "${key}", since stored data and clients refer to it`);
    }
    const items = list.read(catalog).map((item) => (item.key === key ? changed : item));
    return list.write(catalog, items);
  };
}

export function removeItem<Item extends Keyed>(list: CatalogList<Item>, key: string): CatalogEdit {
  return (catalog) => {
    const removed = itemOf(list, catalog, key);
    const items = list.read(catalog).filter((item) => item !== removed);
    return list.write(catalog, items);
  };
}

export function reorderItems<Item extends Keyed>(
  list: CatalogList<Item>,
  keys: string[],
): CatalogEdit {
  return (catalog) => {
    const items = list.read(catalog);
    if (keys.length !== items.length || !items.every(({ key }) => keys.includes(key))) {
      const all = items.map(({ key }) => key).join(', ');
      throw invalidField('keys', `must name each ${list.noun} once: ${all}`);
    }
    const ordered = items.toSorted((a, b) => keys.indexOf(a.key) - keys.indexOf(b.key));
    return list.write(catalog, ordered);
  };
}

function itemOf<Item extends Keyed>(list: CatalogList<Item>, catalog: Catalog, key: string): Item {
  const item = list.read(catalog).find((candidate) => candidate.key === key);
  if (!item) throw notFound(list.noun);
  return item;
}

/** Without the entries for which there is no item. */
export function onlyOf<Value>(
  items: Keyed[],
  record: Record<string, Value>,
): Record<string, Value> {
  const entries = Object.entries(record);
  return Object.fromEntries(entries.filter(([key]) => items.some((item) => item.key === key)));
}
