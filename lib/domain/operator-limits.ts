import type { operatorLimitFields } from './catalog/document';
import type { OperatorLimits } from './catalog/types';

export type OperatorLimitFields = Record<keyof typeof operatorLimitFields, number | null>;

/** As the API spells them, with null for each that is not set. */
export function operatorLimitsDocument(limits: Partial<OperatorLimits>): OperatorLimitFields {
  return {
    spend_limit_cents: limits.spendLimitCents ?? null,
    trial_spend_limit_cents: limits.trialSpendLimitCents ?? null,
    invoice_threshold_cents: limits.invoiceThresholdCents ?? null,
  };
}
