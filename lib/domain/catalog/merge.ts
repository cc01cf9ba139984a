import { isFields, type Change } from '@/lib/domain/changes';
import { parseCatalog, toDocument } from './convert';
import { onlyOf } from './edits';
import type { Catalog } from './types';

/** A change made since an edit began, which saving the edit as it is would undo. */
export interface LaterChange extends Change {
  /** What the edit has in its place. */
  yours: unknown;
  /** Whether the edit changed it too, and to something else. */
  conflict: boolean;
}

interface Sides<Value> {
  /** What the edit began from. */
  base: Value;
  yours: Value;
  stored: Value;
}

type Item = Record<string, unknown> & { key: string };
type Keep = (change: LaterChange) => boolean;

const KEYED_LISTS = ['plans', 'meters', 'features', 'operations'];

/**
 * The edited catalog, with each change that was stored meanwhile if `keep` says so. Paths are
 * those of `diffCatalogs`.
 */
export function mergeCatalogs({ base, yours, stored }: Sides<Catalog>, keep: Keep): Catalog {
  const documents = {
    base: toDocument(base),
    yours: toDocument(yours),
    stored: toDocument(stored),
  };
  const merged = merge(documents, [], keep) as ReturnType<typeof toDocument>;
  // One side may have removed a meter or feature that the other has given to a plan.
  const plans = merged.plans.map((plan) => ({
    ...plan,
    allowances: onlyOf(merged.meters, plan.allowances ?? {}),
    features: onlyOf(merged.features ?? [], plan.features ?? {}),
  }));
  return parseCatalog({ ...merged, plans });
}

function merge(sides: Sides<unknown>, path: string[], keep: Keep): unknown {
  const { base, yours, stored } = sides;
  if (same(base, stored) || same(yours, stored)) return yours;
  if (isFields(base) && isFields(yours) && isFields(stored)) {
    const fields = new Set([yours, stored, base].flatMap(Object.keys));
    const entries = [...fields].map((field) => {
      const [b, y, s] = [base, yours, stored].map((side) =>
        Object.hasOwn(side, field) ? side[field] : undefined,
      );
      return [field, merge({ base: b, yours: y, stored: s }, [...path, field], keep)];
    });
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  }
  if (
    Array.isArray(base) &&
    KEYED_LISTS.includes(path.at(-1) ?? '') &&
    path[0] !== 'presentation'
  ) {
    return mergeList(sides as Sides<Item[]>, path, keep);
  }
  const conflict = !same(base, yours);
  return keep({ path, before: base, after: stored, yours, conflict }) ? stored : yours;
}

function mergeList(lists: Sides<Item[]>, path: string[], keep: Keep): unknown[] {
  const byKey = eachSide(lists, (items) =>
    Object.fromEntries(items.map((item) => [item.key, item])),
  );
  const items = merge(byKey, path, keep) as Record<string, Item>;

  const keys = eachSide(lists, (list) => list.map(({ key }) => key));
  const everywhere = (key: string): boolean =>
    Object.values(keys).every((side) => side.includes(key));
  const orders = eachSide(keys, (side) => side.filter(everywhere));
  const orderPath = path.with(-1, `${path.at(-1)?.slice(0, -1)}_order`);
  const yoursLeads = same(merge(orders, orderPath, keep), orders.yours);
  const [order, other] = yoursLeads
    ? [[...keys.yours], keys.stored]
    : [[...keys.stored], keys.yours];
  // What only the other side has goes behind the item that it follows there.
  for (const [index, key] of other.entries()) {
    if (!order.includes(key)) order.splice(order.indexOf(other[index - 1] ?? '') + 1, 0, key);
  }
  return order.filter((key) => Object.hasOwn(items, key)).map((key) => items[key]);
}

function eachSide<In, Out>(
  { base, yours, stored }: Sides<In>,
  change: (side: In) => Out,
): Sides<Out> {
  return { base: change(base), yours: change(yours), stored: change(stored) };
}

/** Whatever the order of their fields. */
function same(one: unknown, other: unknown): boolean {
  if (typeof one !== 'object' || typeof other !== 'object' || !one || !other) return one === other;
  const [fields, others] = [Object.entries(one), new Map(Object.entries(other))];
  return (
    fields.length === others.size && fields.every(([key, value]) => same(value, others.get(key)))
  );
}
