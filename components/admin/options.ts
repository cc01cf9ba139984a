import type { Meter } from '@/lib/domain/catalog/types';
import { POLICY_NAMES } from '@/lib/domain/catalog/words';

type Option = { value: string; label: string };

export function optionsOf(names: Record<string, string>): Option[] {
  return Object.entries(names).map(([value, label]) => ({ value, label }));
}

export function planOptions(plans: { key: string; name: string }[]): Option[] {
  return plans.map(({ key, name }) => ({ value: key, label: name }));
}

/** A gauge cannot be billed. */
export function policyOptions({ kind }: Meter): Option[] {
  return optionsOf(POLICY_NAMES).filter(({ value }) => kind !== 'gauge' || value !== 'bill');
}
