import type { Problem } from '@/lib/domain/errors';
import type { PeriodId } from '@/lib/domain/periods/period';
import type { Basis } from './stretches';

/** Only live usage is charged. History is imported usage that is only kept on record. */
export type EventMode = 'live' | 'test' | 'history';

/** What a caller says was used, or will be. */
export interface UsageRequest {
  id: string;
  meterKey: string;
  /** Empty for none. */
  operation: string;
  quantity: number;
  timestamp?: Date;
  success?: boolean;
  durationMs?: number;
  mode: 'live' | 'test';
  /** Empty when no API key was involved. */
  apiKeyId: string;
  /** Whether the operator sent it: no one else may set `timestamp` or `enforce`, or lower a gauge. */
  trusted: boolean;
  /** Whether a timestamp in a closed period is stored as history, in place of being refused. */
  allowHistory?: boolean;
  /** A row of a file, which says nothing of the pace at which it was used. */
  imported?: boolean;
  importId?: string;
  /** Stores it as history in any period: it is not charged, and takes no allowance. */
  unbilled?: boolean;
  /** False for work that is already done: it is stored whatever the limits, cap or standing. */
  enforce?: boolean;
}

/** A fact, with the verdict that it was given. */
export interface StoredEvent {
  id: string;
  meterKey: string;
  operation: string;
  quantity: number;
  units: number;
  chargeNanos: bigint;
  waivedNanos: bigint;
  voided?: boolean;
  occurredAt: Date;
  timestamped: boolean;
  mode: EventMode;
  success: boolean | null;
  durationMs: number | null;
}

export interface LedgerEvent extends StoredEvent {
  billedUnits: number;
  periodId: PeriodId;
  stretch: number | null;
  apiKeyId: string;
  importId: string | null;
}

/** The terms under which a hold was granted. It is stored as JSON. */
export type Placing = { atMs: number; basis: Basis; spendLimitCents: number | null };

export interface Hold {
  id: string;
  meterKey: string;
  operation: string;
  quantity: number;
  weight: number;
  mode: 'live' | 'test';
  apiKeyId: string;
  /** The highest blocking cap since it was granted; null if there has been a time without one. */
  capCents: number | null;
  byOperator: boolean;
  /** Null for a hold that the first release granted. */
  placing: Placing | null;
  status: 'open' | 'settled' | 'released';
  settledQuantity: number | null;
  expiresAt: Date;
}

export interface RateWindow {
  meterKey: string;
  lastAt: Date;
  minuteUnits: number;
  hourUnits: number;
}

export type Command =
  | { type: 'record'; usage: UsageRequest }
  | { type: 'check'; usage: UsageRequest }
  | { type: 'hold'; usage: UsageRequest; expiresInSeconds: number }
  | ({ type: 'settle'; by: Closer } & Settlement)
  | { type: 'release'; by: Closer; holdId: string };

/** Who settles or releases a hold. */
export interface Closer {
  testKey: boolean;
  operator: boolean;
}

export interface Settlement {
  holdId: string;
  quantity: number;
  success?: boolean;
  durationMs?: number;
}

/** Where a meter stands. Null is unlimited, and `remaining` leaves out what is held. */
export interface Standing {
  used: number;
  limit: number | null;
  remaining: number | null;
}

export interface Admitted extends Standing {
  status: 'accepted' | 'duplicate';
  organizationId: string;
  mode: EventMode;
  units: number;
  chargeNanos: bigint;
  waivedNanos: bigint;
  /** Of a duplicate whose first event has been voided. */
  voided?: boolean;
  warning?: string;
  /** Of a hold. */
  expiresAt?: Date;
  /** Of a settlement for more than was held. */
  excess?: Verdict;
}

export interface Refused {
  status: 'refused';
  problem: Problem;
  /** Missing when the request itself is at fault. */
  standing?: Standing;
}

export type Verdict = Admitted | Refused;

export function refuse(problem: Problem, standing?: Standing): Refused {
  return { status: 'refused', problem, standing };
}
