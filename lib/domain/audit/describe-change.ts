import type { z } from 'zod';
import {
  featureDocumentSchema,
  meterDocumentSchema,
  operatorLimitFields,
  planDocumentSchema,
  rateSchema,
} from '@/lib/domain/catalog/document';
import type { Catalog } from '@/lib/domain/catalog/types';
import {
  ALLOWANCE_CHANGE_NAMES,
  POLICY_NAMES,
  USAGE_PERIOD_NAMES,
} from '@/lib/domain/catalog/words';
import { isFields, listChanges, type Change } from '@/lib/domain/changes';
import {
  formatCents,
  formatDate,
  formatExactCharge,
  formatNumber,
  formatRate,
} from '@/lib/domain/format';
import { decimalToNanos } from '@/lib/domain/money';
import { FOLLOWS_PLAN } from '@/lib/domain/overrides';
import { instantSchema } from '@/lib/domain/time';

/** A change in plain words. A side is null when nothing was there, or nothing is. */
export interface DescribedChange {
  /** "Free · Compute · Limit" */
  subject: string;
  before: string | null;
  after: string | null;
  /** What a new plan, meter or feature holds. */
  values?: DescribedChange[];
}

type Names = Pick<Catalog, 'plans' | 'meters' | 'features'>;

const NO_NAMES: Names = { plans: [], meters: [], features: [] };

const FIELD_NAMES = new Map(
  Object.entries({
    allow_soft_overage: 'May pass a soft cap',
    allowance_change: 'Allowance on an upgrade',
    any_operation: 'Accepts any operation',
    cancel_at: 'Ends',
    count_failed: 'Counts failed events',
    credited: 'Charges fell by',
    deleted_at: 'Deleted',
    expires_at: 'Ends',
    hint: 'Key',
    keep_on_plan_change: 'Kept when the plan changes',
    max_api_keys: 'API keys',
    max_seats: 'Most seats',
    max_webhook_endpoints: 'Webhook endpoints',
    min_seats: 'Fewest seats',
    per_hour: 'Limit per hour',
    per_minute: 'Limit per minute',
    policy: 'Past the limit',
    suspended_at: 'Suspended from',
    test: 'Test key',
  }),
);

const CHOICE_NAMES: Record<string, Record<string, string>> = {
  policy: POLICY_NAMES,
  usage_period: USAGE_PERIOD_NAMES,
  allowance_change: ALLOWANCE_CHANGE_NAMES,
};

/** Path steps whose next step is a key. */
const GROUPS = ['plans', 'meters', 'allowances', 'features', 'feature_lifetimes', 'operations'];
const ITEM_FIELDS: Record<string, Record<string, z.ZodType>> = {
  plans: planDocumentSchema.shape,
  meters: meterDocumentSchema.shape,
  features: featureDocumentSchema.shape,
};
const WITHOUT_LIFETIME = new Map(
  Object.entries({ expires_at: 'Never', keep_on_plan_change: 'No' }),
);
const UNLIMITED_WHEN_NULL = /^(limit|value|per_minute|per_hour|max_\w+)$/;

/** Names come from the catalog; what it no longer holds goes by its key. */
export function describeChange(catalog: Names, { path, before, after }: Change): DescribedChange {
  const absent = describeAbsence(path, before ?? after);
  const describe = (value: unknown): string | null =>
    value === undefined ? absent : describeValue(catalog, path, value);
  const subject = subjectOf(catalog, path);
  if (isFields(after) && before === undefined && GROUPS.includes(path.at(-2) ?? '')) {
    const added = `added as a new ${path.at(-2)?.slice(0, -1)}`;
    return { subject, before: null, after: added, values: valuesOf(catalog, path, after) };
  }
  return { subject, before: describe(before), after: describe(after) };
}

/** "allowances.fcu.per_minute" as "fcu · Limit per minute". */
export function fieldTitle(field: string): string {
  return subjectOf(NO_NAMES, field.split('.'));
}

/** Two values of one field of a record, such as a budget or an override. */
export function describeField(field: string, before: unknown, after: unknown): DescribedChange {
  const describe = (value: unknown): string =>
    value === FOLLOWS_PLAN && field !== 'name'
      ? (WITHOUT_LIFETIME.get(field) ?? 'As the plan')
      : describeValue(NO_NAMES, [field], value);
  return { subject: fieldTitle(field), before: describe(before), after: describe(after) };
}

/** "Free · Compute · Limit: 10,000 → 5,000" */
export function changeSentence({ subject, before, after }: DescribedChange): string {
  if (before === null) return `${subject}: ${after}`;
  return `${subject}: ${after === null ? `removed (was ${before})` : `${before} → ${after}`}`;
}

/** "billing_cycle" as "Billing cycle". */
export function sentenceCase(name: string): string {
  const words = name.replace(/[._]/g, ' ');
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** The fields of an item that say something: all but its name and what is at its default. */
function valuesOf(
  catalog: Names,
  itemPath: string[],
  item: Record<string, unknown>,
): DescribedChange[] {
  return listChanges({}, item, itemPath).flatMap(({ path, after }): DescribedChange[] => {
    const field = path.at(-1) ?? '';
    if (isFields(after))
      return valuesOf(catalog, path, after).map((value) => ({
        ...value,
        subject: `${String(after.name)} · ${value.subject}`,
      }));
    const schema = path.length === 3 ? ITEM_FIELDS[path[0] ?? '']?.[field] : undefined;
    const usual = schema
      ? schema.safeParse(undefined).data === after
      : after === false || (after === null && field !== 'limit' && path.at(-2) !== 'features');
    if (usual || field === 'name' || field === 'operation_order') return [];
    const subject = subjectOf(catalog, path.slice(itemPath.length));
    return [{ subject, before: null, after: describeValue(catalog, path, after) }];
  });
}

/** What it means that a field is not there, where "removed" could be read as "unlimited". */
function describeAbsence(path: string[], otherSide: unknown): string | null {
  const [root, , group, , field] = path;
  const lifetime = WITHOUT_LIFETIME.get(path.at(-1) ?? '');
  if (lifetime && root !== 'plans' && path.length > 2) return lifetime;
  if (root === 'allowances' || root === 'overrides') return 'As the plan';
  // A catalog's feature has the same path as an override of it, but is an object.
  if (root === 'features' && path.length === 2 && !isFields(otherSide)) return 'As the plan';
  return root === 'plans' && (group === 'features' || field === 'limit') ? 'Not included' : null;
}

function subjectOf(catalog: Names, path: string[]): string {
  const words = [];
  let meterKey = '';
  for (let index = 0; index < path.length; index += 1) {
    const [step = '', key] = path.slice(index);
    if (key === undefined || !GROUPS.includes(step) || path[0] === 'presentation') {
      words.push(
        FIELD_NAMES.get(step) ?? sentenceCase(step.replace(/_(usd_cents|usd|cents)$/, '')),
      );
      continue;
    }
    if (step === 'meters') meterKey = key;
    words.push(itemName(catalog, step, key, meterKey));
    index += 1;
  }
  return words.join(' · ');
}

function itemName(catalog: Names, group: string, key: string, meterKey = ''): string {
  const items = {
    plans: catalog.plans,
    features: catalog.features,
    feature_lifetimes: catalog.features,
    operations: catalog.meters.find(({ key }) => key === meterKey)?.operations ?? [],
  }[group];
  return (items ?? catalog.meters).find((item) => item.key === key)?.name ?? key;
}

function describeValue(catalog: Names, path: string[], value: unknown): string {
  const group = path.at(-2) ?? '';
  const field = GROUPS.includes(group) ? '' : (path.at(-1) ?? '');
  // An organization's own figure, as opposed to a plan's.
  if (value === null && path.length === 1 && field in operatorLimitFields) return 'As the plan';
  if (value === null) return describeNull(group, field);
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  if (typeof value === 'number') return describeNumber(field, value);
  if (typeof value === 'string') return describeText(catalog, field, value);
  if (Array.isArray(value)) {
    const ordered = /^(\w+)_order$/.exec(field)?.[1];
    const name = (item: unknown): string =>
      ordered
        ? itemName(catalog, `${ordered}s`, String(item), path[1])
        : describeValue(catalog, path, item);
    return value.map(name).join(', ') || 'None';
  }
  if (!isFields(value) || !GROUPS.includes(group)) return JSON.stringify(value);
  if (typeof value.name === 'string') return `the ${group.slice(0, -1)} “${value.name}”`;
  return valuesOf(catalog, path, value).map(changeSentence).join(', ');
}

function describeNull(group: string, field: string): string {
  if (group === 'features' || UNLIMITED_WHEN_NULL.test(field)) return 'Unlimited';
  if (field === 'rate_usd') return 'List rate';
  return field.endsWith('_price_cents') ? 'Not sold' : 'None';
}

function describeNumber(field: string, value: number): string {
  if (field === 'rate_usd') return formatRate(rateSchema.parse(value));
  if (field.endsWith('_cents')) return formatCents(value);
  return field.endsWith('_usd') ? formatCents(Math.round(value * 100)) : formatNumber(value);
}

function describeText(catalog: Names, field: string, text: string): string {
  if (/(^|_)plan$/.test(field)) return itemName(catalog, 'plans', text);
  if (field === 'credited') return formatExactCharge(decimalToNanos(text));
  const choice = CHOICE_NAMES[field]?.[text];
  if (choice) return choice;
  if (/^(role|status|mode|kind|billing_cycle)$/.test(field)) return sentenceCase(text);
  const instant = /_at$|^(from|to)$/.test(field) ? instantSchema.safeParse(text).data : undefined;
  if (!instant) return text || 'None';
  const time = field.endsWith('_at') ? '' : `, ${instant.toISOString().slice(11, 19)} UTC`;
  return formatDate(instant) + time;
}
