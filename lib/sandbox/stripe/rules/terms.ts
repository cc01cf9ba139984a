// Proration in flexible billing mode. A preview and the real change both come from `quoteChange`.
import { formatCents, formatDate } from '@/lib/domain/format';
import { find, priceOf, productNameOf, stamp, type Books } from '@/lib/sandbox/stripe/books';
import { invalid, unsupported } from '@/lib/sandbox/stripe/errors';
import type {
  Interval,
  Line,
  Period,
  Phase,
  Priced,
  Subscription,
  SubscriptionItem,
  Terms,
} from '@/lib/sandbox/stripe/records';
import { periodAround, prorate } from './periods';

export interface Change {
  items?: { id?: string; price?: string; quantity?: number; deleted?: boolean }[];
  proration_behavior?: Phase['proration_behavior'];
  proration_date?: number;
  billing_cycle_anchor?: { type: 'now' | 'unchanged' };
  trial_end?: 'now';
}

export interface Quote {
  terms: Terms;
  lines: Line[];
  /** Otherwise the lines wait for the next invoice. */
  invoicesNow: boolean;
}

export function intervalOf(books: Books, items: Priced[]): Interval {
  const [interval, other] = new Set(items.map(({ price }) => priceOf(books, price).interval));
  if (!interval) throw invalid('A subscription must have at least one item.', 'items');
  if (other) throw unsupported('items with different intervals', 'items');
  return interval;
}

export function assertOnSale(books: Books, price: string): void {
  if (priceOf(books, price).active) return;
  throw invalid('The price specified is inactive. This field only accepts active prices.', 'price');
}

export function amountOf(books: Books, { price, quantity }: Priced): number {
  return priceOf(books, price).unit_amount * quantity;
}

export function adoptTerms(subscription: Subscription, terms: Terms): void {
  Object.assign(subscription, terms);
  const trialIsOver = (terms.trial_end ?? 0) <= terms.period.start;
  if (subscription.status === 'trialing' && trialIsOver) subscription.status = 'active';
  if (subscription.cancel_at_period_end) subscription.cancel_at = terms.period.end;
}

/** The lines for one whole period, and the items as they stand once those are charged. */
export function chargePeriod(
  books: Books,
  subscription: string,
  items: SubscriptionItem[],
  period: Period,
  trial = false,
): { items: SubscriptionItem[]; lines: Line[] } {
  const lines = items.map((item) => {
    const name = productNameOf(books, item.price);
    const { unit_amount, interval } = priceOf(books, item.price);
    return composeLine(books, subscription, item, period, {
      amount: trial ? 0 : amountOf(books, item),
      description: trial
        ? `Free trial for ${item.quantity} × ${name}`
        : `${item.quantity} × ${name} (at ${formatCents(unit_amount)} / ${interval})`,
      proration: false,
    });
  });
  return { lines, items: trial ? items : items.map(asDebited) };
}

export function quoteChange(books: Books, subscription: Subscription, change: Change): Quote {
  const { id, anchor, period, trial_end } = subscription;
  const behavior = change.proration_behavior ?? 'create_prorations';
  const from = prorationDate(books, subscription, change);
  const items = changeItems(books, subscription.items, change.items ?? []);
  const interval = intervalOf(books, items);
  const trialing = subscription.status === 'trialing';
  const endsTrial = trialing && change.trial_end === 'now';
  const resetsAnchor = change.billing_cycle_anchor?.type === 'now';
  if (trialing && resetsAnchor && !endsTrial) {
    throw invalid('The trial would end after the billing cycle anchor.', 'billing_cycle_anchor');
  }
  const credit = (old: SubscriptionItem[]): Line[] =>
    behavior === 'none' ? [] : creditUnused(books, subscription, old, from);

  if (resetsAnchor || endsTrial) {
    const fresh = periodAround(books.now, interval, books.now);
    const charged = chargePeriod(books, id, items, fresh);
    return {
      terms: {
        items: charged.items,
        anchor: books.now,
        period: fresh,
        trial_end: endsTrial ? books.now : trial_end,
      },
      lines: [...credit(subscription.items), ...charged.lines],
      invoicesNow: true,
    };
  }

  const added = items.filter((item) => !subscription.items.includes(item));
  const removed = subscription.items.filter((item) => !items.includes(item));
  const invoicesNow = behavior === 'always_invoice';
  if (trialing) {
    const rest = { start: books.now, end: period.end };
    const lines = invoicesNow ? chargePeriod(books, id, added, rest, true).lines : [];
    return { terms: { items, anchor, period, trial_end }, lines, invoicesNow };
  }
  // Flexible mode keeps the anchor when the interval changes, unless asked to reset it.
  const current = periodAround(anchor, interval, books.now);
  if (behavior === 'none') {
    return { terms: { items, anchor, period: current, trial_end }, lines: [], invoicesNow };
  }
  const debits = added.map((item) => prorationLine(books, id, item, current, from, 'Remaining'));
  const debited = items.map((item) => (added.includes(item) ? asDebited(item) : item));
  return {
    terms: { items: debited, anchor, period: current, trial_end },
    lines: [...credit(removed), ...debits],
    invoicesNow,
  };
}

export function creditUnused(
  books: Books,
  { id, period }: Subscription,
  items: SubscriptionItem[],
  from: number,
): Line[] {
  return items.flatMap((item) =>
    item.debited && from < period.end
      ? prorationLine(books, id, { ...item, ...item.debited }, period, from, 'Unused')
      : [],
  );
}

function prorationDate(books: Books, { period }: Subscription, change: Change): number {
  const { proration_date: date, proration_behavior } = change;
  if (date === undefined) return books.now;
  if (proration_behavior === 'none') {
    throw invalid('proration_date cannot go with proration_behavior none.', 'proration_date');
  }
  if (change.billing_cycle_anchor?.type === 'now') {
    throw invalid('proration_date cannot go with a billing_cycle_anchor of now.', 'proration_date');
  }
  if (date < period.start || date > period.end) {
    throw invalid('proration_date must lie in the current period.', 'proration_date');
  }
  return date;
}

/** Items that do not change keep their identity. */
function changeItems(
  books: Books,
  current: SubscriptionItem[],
  changes: NonNullable<Change['items']>,
): SubscriptionItem[] {
  let items = current;
  for (const change of changes) {
    const old = change.id ? find(items, 'subscription item', change.id, 'items') : undefined;
    const price = change.price ?? old?.price;
    if (price === undefined) throw invalid('A new item needs a price.', 'items');
    if (price !== old?.price) assertOnSale(books, price);
    const quantity = change.quantity ?? (old?.price === price ? old.quantity : 1);
    if (!old) {
      items = [...items, { ...stamp(books, 'si'), price, quantity, debited: null }];
    } else if (change.deleted) {
      items = items.filter((item) => item !== old);
    } else if (price !== old.price || quantity !== old.quantity) {
      items = items.with(items.indexOf(old), { ...old, price, quantity });
    }
  }
  if (new Set(items.map(({ price }) => price)).size < items.length) {
    throw invalid('A subscription cannot have two items with the same price.', 'items');
  }
  return items;
}

function asDebited(item: SubscriptionItem): SubscriptionItem {
  return { ...item, debited: { price: item.price, quantity: item.quantity } };
}

function prorationLine(
  books: Books,
  subscription: string,
  item: SubscriptionItem,
  period: Period,
  from: number,
  time: 'Unused' | 'Remaining',
): Line {
  const amount = prorate(amountOf(books, item), period, from);
  const name = `${item.quantity > 1 ? `${item.quantity} × ` : ''}${productNameOf(books, item.price)}`;
  const rest = { start: from, end: period.end };
  return composeLine(books, subscription, item, rest, {
    amount: time === 'Unused' ? 0 - amount : amount,
    description: `${time} time on ${name} after ${formatDate(new Date(from * 1000))}`,
    proration: true,
  });
}

function composeLine(
  books: Books,
  subscription: string,
  { id, price, quantity }: SubscriptionItem,
  period: Period,
  fields: Pick<Line, 'amount' | 'description' | 'proration'>,
): Line {
  const source = { subscription, subscription_item: id, price, quantity };
  return { ...stamp(books, 'il'), ...source, ...fields, period, metadata: {} };
}
