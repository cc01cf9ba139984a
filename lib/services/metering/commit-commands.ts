import type { Command, Verdict } from '@/lib/domain/metering/types';
import { isTransientDatabaseError } from '@/lib/infra/database/errors';
import { defineResource, type Context } from '@/lib/services/context';
import { applyCommands } from './decide-and-store';

/** Below this, a transaction's fixed cost outweighs its commands'. */
export const SMALL_GROUP_COMMANDS = 250;
/** Repeats and refusals come in runs, so after one wrong guess we stop guessing for a while. */
const CAREFUL_FOR_MS = 10_000;

const guessing = defineResource('new-id-guess', () => ({ resumesAtMs: 0 }));

/**
 * Decides and commits in one transaction. Looking up ids is a third of a large group's work in
 * Postgres and rarely finds one, so such a group is first tried as if all were new. If one is
 * not, the ledger's primary key rolls that attempt back.
 */
export async function commitCommands(
  ctx: Context,
  commands: Map<string, Command[]>,
  whenLocked: 'wait' | 'skip',
): Promise<Map<string, Verdict[]>> {
  const attempt = (assumeNewIds: boolean): Promise<Map<string, Verdict[]>> =>
    ctx.db.$transaction(async (tx) => {
      if (whenLocked === 'wait') await tx.$executeRaw`SET LOCAL lock_timeout = '5s'`;
      const verdicts = await applyCommands(ctx, tx, commands, { whenLocked, assumeNewIds });
      // A refused event never meets the primary key, and might be a repeat.
      if (assumeNewIds && hasRefusal(verdicts)) throw new Error('The ids must be looked up.');
      return verdicts;
    });

  const all = [...commands.values()].flat();
  const guess = guessing(ctx);
  const worthGuessing =
    all.length >= SMALL_GROUP_COMMANDS &&
    performance.now() >= guess.resumesAtMs &&
    all.every(({ type }) => type === 'record');
  if (!worthGuessing) return attempt(false);
  return attempt(true).catch((error: unknown) => {
    if (isTransientDatabaseError(error)) throw error;
    guess.resumesAtMs = performance.now() + CAREFUL_FOR_MS;
    return attempt(false);
  });
}

function hasRefusal(verdicts: Map<string, Verdict[]>): boolean {
  return [...verdicts.values()].some((own) => own.some(({ status }) => status === 'refused'));
}
