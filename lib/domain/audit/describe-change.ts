import { rateSchema } from '@/lib/domain/catalog/document';
import type { Catalog } from '@/lib/domain/catalog/types';
import { POLICY_NAMES } from '@/lib/domain/catalog/words';
import { isFields, type Change } from '@/lib/domain/changes';
import { formatCents, formatDate, formatNumber, formatRate } from '@/lib/domain/format';
import { FOLLOWS_PLAN } from '@/lib/domain/overrides';
import { instantSchema } from '@/lib/domain/time';

/** A change in plain words. A side is null when nothing was there, or nothing is. */
export interface DescribedChange {
  /** "Free · Compute · Limit" */
  subject: string;
  before: string | null;
  after: string | null;
}

type Names = Pick<Catalog, 'plans' | 'meters' | 'features'>;

const FIELD_NAMES = new Map(
  Object.entries({
    any_operation: 'Accepts any operation',
    cancel_at: 'Ends',
    deleted_at: 'Deleted',
    hint: 'Key',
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

/** Path steps whose next step is a key. */
const GROUPS = ['plans', 'meters', 'allowances', 'features', 'operations'];
const UNLIMITED_WHEN_NULL = /^(limit|value|per_minute|per_hour|max_\w+)$/;

/** Names come from the catalog; what it no longer holds goes by its key. */
export function describeChange(catalog: Names, { path, before, after }: Change): DescribedChange {
  const absent = describeAbsence(path, before ?? after);
  const describe = (value: unknown): string | null =>
    value === undefined ? absent : describeValue(catalog, path, value);
  const subject = subjectOf(catalog, path);
  if (isFields(after) && before === undefined && GROUPS.includes(path.at(-2) ?? '')) {
    return { subject, before: null, after: `added as a new ${path.at(-2)?.slice(0, -1)}` };
  }
  return { subject, before: describe(before), after: describe(after) };
}

/** Two values of one field of a record, such as a budget or an override. */
export function describeField(field: string, before: unknown, after: unknown): DescribedChange {
  const names = { plans: [], meters: [], features: [] };
  const describe = (value: unknown): string =>
    value === FOLLOWS_PLAN && field !== 'name'
      ? 'As the plan'
      : describeValue(names, [field], value);
  return { subject: subjectOf(names, [field]), before: describe(before), after: describe(after) };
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

/** What it means that a field is not there, where "removed" could be read as "unlimited". */
function describeAbsence(path: string[], otherSide: unknown): string | null {
  const [root, , group, , field] = path;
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
    operations: catalog.meters.find(({ key }) => key === meterKey)?.operations ?? [],
  }[group];
  return (items ?? catalog.meters).find((item) => item.key === key)?.name ?? key;
}

function describeValue(catalog: Names, path: string[], value: unknown): string {
  const group = path.at(-2) ?? '';
  const field = GROUPS.includes(group) ? '' : (path.at(-1) ?? '');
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
  const whole = isFields(value) && GROUPS.includes(group);
  return whole ? `the ${group.slice(0, -1)} “${String(value.name)}”` : JSON.stringify(value);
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
  if (field === 'policy' && text in POLICY_NAMES) {
    return POLICY_NAMES[text as keyof typeof POLICY_NAMES];
  }
  if (/^(role|status|mode|kind|billing_cycle)$/.test(field)) return sentenceCase(text);
  const instant = field.endsWith('_at') ? instantSchema.safeParse(text).data : undefined;
  return instant ? formatDate(instant) : text || 'None';
}
