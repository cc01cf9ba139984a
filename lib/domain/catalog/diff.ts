import { listChanges, type Change } from '@/lib/domain/changes';
import { toDocument } from './convert';
import type { Catalog } from './types';

/** In the document's spelling, with each list's items under their keys: `plans.free.name`. */
export function diffCatalogs(before: Catalog, after: Catalog): Change[] {
  return listChanges(comparable(before, after), comparable(after, before));
}

function comparable(catalog: Catalog, other: Catalog): Record<string, unknown> {
  const { meters, features = [], plans, ...settings } = toDocument(catalog);
  const keyedMeters = meters.map(({ operations = [], ...meter }) => {
    const others = other.meters.find(({ key }) => key === meter.key)?.operations ?? [];
    return { ...meter, operations: byKey(operations), operation_order: order(operations, others) };
  });
  return {
    ...settings,
    plans: byKey(plans),
    meters: byKey(keyedMeters),
    features: byKey(features),
    plan_order: order(plans, other.plans),
    meter_order: order(meters, other.meters),
    feature_order: order(features, other.features),
  };
}

function byKey(items: { key: string }[]): Record<string, unknown> {
  return Object.fromEntries(items.map(({ key, ...fields }) => [key, fields]));
}

/** Only of what both sides hold, so that adding an item is not also told as a reordering. */
function order(items: { key: string }[], others: { key: string }[]): string[] {
  return items.map(({ key }) => key).filter((key) => others.some((other) => other.key === key));
}
