import type { OperatorLimitFields } from '@/lib/domain/operator-limits';
import { mapValues } from '@/lib/domain/records';
import { priceText, readCents } from './form-text';

type Name = keyof OperatorLimitFields;

/** Typed in dollars. */
export type OperatorLimitValues = Record<Name, string>;

export const OPERATOR_LIMITS: { name: Name; label: string; hint: string }[] = [
  {
    name: 'spend_limit_cents',
    label: 'Spend limit',
    hint: "A ceiling on a period's usage charges, which the customer cannot raise.",
  },
  {
    name: 'trial_spend_limit_cents',
    label: 'Trial spend limit',
    hint: 'The ceiling during a trial. With 0, a trial has only its allowances.',
  },
  {
    name: 'invoice_threshold_cents',
    label: 'Invoice threshold',
    hint: 'Unbilled charges that reach it are invoiced at once.',
  },
];

export function operatorLimitValues(fields: OperatorLimitFields): OperatorLimitValues {
  return mapValues(fields, priceText) as OperatorLimitValues;
}

export function readOperatorLimits(
  values: OperatorLimitValues,
): Record<string, number | string | null> {
  return Object.fromEntries(OPERATOR_LIMITS.map(({ name }) => [name, readCents(values[name])]));
}
