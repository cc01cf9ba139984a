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

function tellTheSame(older: Entry, newer: Entry): boolean {
  if (older.action !== 'plan.changed' || newer.action !== 'subscription.changed') return false;
  const [one, other] = [older.changes.find(isOfPlan), newer.changes.find(isOfPlan)];
  return one?.before === other?.before && one?.after === other?.after;
}

function isOfPlan({ path }: Change): boolean {
  return path[0] === 'plan';
}
