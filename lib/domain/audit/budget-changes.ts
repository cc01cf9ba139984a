import { isFields } from '@/lib/domain/changes';

/** A stored budget blocks by either of two fields, where its form has one choice. So does its history. */
export function asTheFormShows(budget: unknown): unknown {
  if (!isFields(budget)) return budget;
  const { allow_soft_overage, ...fields } = budget;
  return { ...fields, hard_cap: fields.hard_cap === true || allow_soft_overage === false };
}
