import { AppError } from '@/lib/domain/errors';
import type { Command, Verdict } from '@/lib/domain/metering/types';

/** Requests that waited longer than this get a retryable answer. */
const MAX_WAIT_MS = 10_000;
/** A lock changes hands in milliseconds, and a transaction ends well within a second. */
const STUCK_BEHIND_LOCK_MS = 1000;
const STUCK_IN_TRANSACTION_MS = 3000;

export interface Request {
  commands: Command[];
  /** Gives up once its line is stuck, because other organizations' verdicts wait with it. */
  impatient: boolean;
  /** Set after its group failed, to find out whether it was the cause. */
  alone: boolean;
  queuedAtMs: number;
  resolve(verdicts: Verdict[]): void;
  reject(error: unknown): void;
}

/** One organization's requests, which one transaction at a time serves in their order. */
export class Line {
  waiting: Request[] = [];
  /** Commands that have no answer yet. */
  size = 0;
  /** Set while a transaction has the line. */
  turn: { requests: Request[]; startedAtMs: number } | undefined;
  /** Set while another transaction holds the organization's lock. */
  lockedSinceMs: number | undefined;

  /** Begins a turn with the first request, and with more while there is room for commands. */
  take(room: number): Request[] {
    let count = 0;
    for (const request of this.waiting) {
      if (count > 0 && (room <= 0 || request.alone || this.waiting[0]?.alone)) break;
      room -= request.commands.length;
      count += 1;
    }
    this.turn = { requests: this.waiting.splice(0, count), startedAtMs: performance.now() };
    return this.turn.requests;
  }

  isStuck(nowMs: number): boolean {
    return (
      nowMs - (this.lockedSinceMs ?? nowMs) > STUCK_BEHIND_LOCK_MS ||
      nowMs - (this.turn?.startedAtMs ?? nowMs) > STUCK_IN_TRANSACTION_MS
    );
  }

  longestWaitMs(nowMs: number): number {
    return nowMs - ((this.turn?.requests[0] ?? this.waiting[0])?.queuedAtMs ?? nowMs);
  }

  /** Answers the requests that should wait no longer. One that is under way may yet be stored. */
  turnAwayOverdue(nowMs: number): void {
    const stuck = this.isStuck(nowMs);
    this.waiting = this.waiting.filter(({ impatient, queuedAtMs, reject }) => {
      const overdue = (stuck && impatient) || nowMs - queuedAtMs > MAX_WAIT_MS;
      if (overdue) reject(stuck ? heldUp() : overloaded());
      return !overdue;
    });
    if (!stuck) return;
    for (const { impatient, reject } of this.turn?.requests ?? []) if (impatient) reject(heldUp());
  }
}

export function heldUp(): AppError {
  const message = "This organization's usage is held up. Send the same events again.";
  return new AppError('SERVICE_UNAVAILABLE', message, { retryAfterSeconds: 1 });
}

export function overloaded(): AppError {
  const message = 'Too many events are waiting. Send them again.';
  return new AppError('SERVICE_UNAVAILABLE', message, { retryAfterSeconds: 1 });
}
