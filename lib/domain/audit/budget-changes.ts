import { isFields, listChanges, type Change } from '@/lib/domain/changes';

/** A stored budget blocks by either of two fields, where its form has one choice. So has its history. */
export function budgetChanges({ before, after }: { before: unknown; after: unknown }): Change[] {
  return listChanges(asTheFormShows(before), asTheFormShows(after));
}

function asTheFormShows(budget: unknown): Record<string, unknown> {
  if (!isFields(budget)) return {};
  const { allow_soft_overage, ...fields } = budget;
  return { ...fields, hard_cap: fields.hard_cap === true || allow_soft_overage === false };
}
