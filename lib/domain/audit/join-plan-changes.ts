import type { Change } from '@/lib/domain/changes';

interface Entry {
  organizationId: string;
  action: string;
  changes: Change[];
}

/**
 * A purchase is stored as a change of plan and then one of the subscription, and reads as one.
 * @param entries newest first
 */
export function joinPlanChanges<Row extends Entry>(entries: Row[]): Row[] {
  const joined: Row[] = [];
  for (const entry of entries) {
    const index = joined.findLastIndex((newer) => newer.organizationId === entry.organizationId);
    const newer = joined[index];
    if (newer && tellTheSame(entry, newer)) {
      const others = newer.changes.filter((change) => !isOfPlan(change));
      joined[index] = { ...entry, changes: [...entry.changes, ...others] };
    } else {
      joined.push(entry);
    }
  }
  return joined;
}

/** Leaves the newer half of a purchase to the next page, which begins with the older half. */
export function endPageBeforePurchase<Row extends Entry & { id: bigint }>(page: {
  entries: Row[];
  next: bigint | null;
}): { entries: Row[]; next: bigint | null } {
  const [kept, last] = [page.entries.at(-2), page.entries.at(-1)];
  const mayBeHalf = last?.action === 'subscription.changed' && last.changes.some(isOfPlan);
  if (page.next === null || !kept || !mayBeHalf) return page;
  return { entries: page.entries.slice(0, -1), next: kept.id };
}

function tellTheSame(older: Entry, newer: Entry): boolean {
  if (older.action !== 'plan.changed' || newer.action !== 'subscription.changed') return false;
  const [one, other] = [older.changes.find(isOfPlan), newer.changes.find(isOfPlan)];
  return one?.before === other?.before && one?.after === other?.after;
}

function isOfPlan({ path }: Change): boolean {
  return path[0] === 'plan';
}
