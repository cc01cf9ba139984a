import type { Problem } from '@/lib/domain/errors';

/** Only live usage is charged. History is imported usage from months that are already closed. */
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
  /** Whether the operator sent it: no one else may set `timestamp` or lower a gauge. */
  trusted: boolean;
  /** Whether a timestamp in a closed month is stored as history, in place of being refused. */
  allowHistory?: boolean;
  /** A row of a file, which says nothing of the pace at which it was used. */
  imported?: boolean;
}

export interface LedgerEvent {
  id: string;
  meterKey: string;
  operation: string;
  quantity: number;
  units: number;
  billedUnits: number;
  chargeNanos: bigint;
  occurredAt: Date;
  timestamped: boolean;
  mode: EventMode;
  apiKeyId: string;
  success: boolean | null;
  durationMs: number | null;
}

export interface Hold {
  id: string;
  meterKey: string;
  operation: string;
  quantity: number;
  weight: number;
  mode: 'live' | 'test';
  apiKeyId: string;
  capCents: number | null;
  status: 'open' | 'settled' | 'released';
  settledQuantity: number | null;
  expiresAt: Date;
}

export interface Counter {
  period: string;
  meterKey: string;
  units: number;
  billedUnits: number;
  chargeNanos: bigint;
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
  | ({ type: 'settle'; testKey: boolean } & Settlement)
  | { type: 'release'; testKey: boolean; holdId: string };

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
  units: number;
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
