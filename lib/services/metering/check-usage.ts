import { statusOf } from '@/lib/domain/error-codes';
import { AppError } from '@/lib/domain/errors';
import type { Verdict } from '@/lib/domain/metering/types';
import type { Context } from '@/lib/services/context';
import type { Sender } from './address-usage';
import type { SentEvent } from './event-schema';
import { addressOne } from './record-events';
import { runCommand } from './group-commit';

/** Statuses that say the question itself is wrong, which is an error and not an answer. */
const BAD_QUESTION = [400, 403, 404];

/** The decision that the event would get, with nothing stored. */
export async function checkUsage(
  ctx: Context,
  sender: Sender,
  event: Omit<SentEvent, 'id'> & { id?: string },
): Promise<Verdict> {
  // No stored event has an empty id.
  const { organizationId, usage } = await addressOne(ctx, sender, { ...event, id: event.id ?? '' });
  const verdict = await runCommand(ctx, { organizationId, command: { type: 'check', usage } });
  if (verdict.status === 'refused' && BAD_QUESTION.includes(statusOf(verdict.problem.code))) {
    throw AppError.from(verdict.problem);
  }
  return verdict;
}
