import type { OperatorLimits } from './catalog/types';

/** What one subscription fee pays for. */
export type FeeSpan = { startMs: number; endMs: number };

/**
 * What an organization's terms depend on beyond its plan and overrides, from one change of them to
 * the next. It is stored as JSON, so its times are epoch milliseconds.
 */
export type Tenure = {
  /** Rises with each change, and so orders changes that share an instant. */
  number: number;
  sinceMs: number;
  seats: number;
  /** When the subscription or managed plan began, which subscription periods count from. */
  beganMs: number | null;
  fee: FeeSpan | null;
  /** The fee fell due during a suspension, and will be charged only from when service resumes. */
  feeWaits: boolean;
  /** What a cancellation or downgrade puts in the plan's place when the fee ends. */
  successor: { planKey: string | null; seats: number } | null;
  trialEndMs: number | null;
  /** Whether an interim invoice has failed, and is still unpaid. */
  paymentRequired: boolean;
  /** By meter: the part of an allowance that a part of a fee did not buy. It comes with the next fee. */
  withheld: Record<string, number>;
  /** The last move to a lower plan, with the limits that it began with. */
  lowered: { number: number; atMs: number; limits: Record<string, number> } | null;
  /** An admin's own figures for this organization. They outlast a change of plan. */
  operatorLimits: Partial<Record<keyof OperatorLimits, number>>;
};

export const FIRST_TENURE: Tenure = {
  number: 0,
  sinceMs: 0,
  seats: 1,
  beganMs: null,
  fee: null,
  feeWaits: false,
  successor: null,
  trialEndMs: null,
  paymentRequired: false,
  withheld: {},
  lowered: null,
  operatorLimits: {},
};

export function readTenure(stored: unknown): Tenure {
  return stored === null ? FIRST_TENURE : { ...FIRST_TENURE, ...(stored as Partial<Tenure>) };
}
