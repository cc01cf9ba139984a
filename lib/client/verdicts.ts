import { HeadroomError } from './error.js';
import { isThrottled } from './transport.js';
import {
  REFUSAL_STATUS,
  type Admitted,
  type Problem,
  type Recorded,
  type Refusal,
  type RefusalCode,
  type Refused,
  type Verdict,
} from './types.js';

export type WireVerdict = Recorded | { id: string | null; status: 'refused'; error: Problem };

/** What the client knows about a call that the server does not. */
export interface Attempt {
  id: string;
  /** Whether the client made the id, so that nothing but this call can have used it. */
  ownId: boolean;
  replyLost: boolean;
}

/** The server gives these before it looks for the id, so they say nothing of an earlier attempt. */
const CREDENTIAL_REFUSALS = ['INVALID_API_KEY', 'FORBIDDEN'];

export function toRefusal({ code, message, details, retry_after }: Problem): Refusal {
  // A newer server may know reasons that this client does not.
  const status = REFUSAL_STATUS[code as RefusalCode] ?? 403;
  return { code: code as RefusalCode, message, status, details, retry_after };
}

export function toAdmitted(recorded: Recorded, { ownId, replyLost }: Attempt): Admitted {
  const admitted: Admitted = { allowed: true, ...recorded };
  if (recorded.status !== 'duplicate') return admitted;
  if (ownId) admitted.status = 'accepted';
  else if (replyLost) admitted.reply_lost = true;
  return admitted;
}

function toRefused(problem: Problem, { id, replyLost }: Omit<Attempt, 'ownId'>): Refused {
  if (replyLost && CREDENTIAL_REFUSALS.includes(problem.code)) {
    const message = `A reply was lost, and the retry was refused: ${problem.message}`;
    throw new HeadroomError({ ...problem, message, maybe_applied: true });
  }
  return { allowed: false, id, status: 'refused', error: toRefusal(problem) };
}

export function toVerdict(wire: WireVerdict, attempt: Attempt): Verdict {
  return wire.status === 'refused' ? toRefused(wire.error, attempt) : toAdmitted(wire, attempt);
}

/** Routes for one event answer a refusal with an error status. Anything else is thrown again. */
export function refusedOrThrow(error: unknown, id: string): Refused {
  if (!(error instanceof HeadroomError) || !(error.code in REFUSAL_STATUS) || isThrottled(error)) {
    throw error;
  }
  const { code, message, details, retry_after } = error;
  return toRefused({ code, message, details, retry_after }, { id, replyLost: error.maybe_applied });
}
