import { setTimeout as sleep } from 'node:timers/promises';
import { AppError } from '@/lib/domain/errors';
import type { Command } from '@/lib/domain/metering/types';
import { newId } from '@/lib/infra/ids';
import type { Context } from '@/lib/services/context';

const PATIENCE_MS = 2000;
const POLL_MS = 20;

/** A meter, or with `operationKey` one of its operations. */
export interface FenceTarget {
  meterKey: string;
  operationKey?: string;
}

/** The targets now fenced. It is read by the statement that locks organizations. */
export const SELECT_FENCED = `
  SELECT json_agg(target) FROM usage_fences, jsonb_array_elements(targets) target
  WHERE expires_at > now()`;

/**
 * Runs `work` while no usage of the targets is under way or can begin. All other usage goes on.
 * @param whenBusy thrown when transactions that began before the fence do not end in time
 */
export async function whileFenced<T>(
  ctx: Context,
  targets: FenceTarget[],
  whenBusy: Error,
  work: () => Promise<T>,
): Promise<T> {
  if (targets.length === 0) return work();
  const id = newId('fence');
  // Longer than any transaction can last.
  const seconds = (3 * ctx.config.database.timeoutMs) / 1000 + 15;
  await ctx.db.$executeRaw`
    INSERT INTO usage_fences (id, targets, expires_at)
    VALUES (${id}, ${JSON.stringify(targets)}::jsonb, now() + make_interval(secs => ${seconds}::float8))`;
  try {
    if (!(await outlastLockers(ctx))) throw whenBusy;
    return await work();
  } finally {
    await ctx.db.$executeRaw`DELETE FROM usage_fences WHERE id = ${id} OR expires_at < now()`.catch(
      (err: unknown) => ctx.log.warn({ err }, 'A usage fence is left to expire.'),
    );
  }
}

export function assertNotFenced(commands: Command[][], fenced: FenceTarget[]): void {
  for (const command of commands.flat()) {
    if (!('usage' in command)) continue;
    const { meterKey, operation } = command.usage;
    const covers = (target: FenceTarget): boolean =>
      target.meterKey === meterKey && (target.operationKey ?? operation) === operation;
    if (!fenced.some(covers)) continue;
    const message = `The meter ${meterKey} is being edited. Send the same events again.`;
    throw new AppError('SERVICE_UNAVAILABLE', message, { retryAfterSeconds: 1 });
  }
}

/** Watches, where asking for the table's lock would make everyone queue behind us. */
async function outlastLockers({ db }: Context): Promise<boolean> {
  const giveUpAtMs = performance.now() + PATIENCE_MS;
  let earlier: string[] | undefined;
  for (;;) {
    const lockers = await db.$queryRaw<{ id: string }[]>`
      SELECT virtualtransaction AS id FROM pg_locks
      WHERE relation = 'organizations'::regclass AND mode = 'RowShareLock'
        AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`;
    earlier = lockers.map(({ id }) => id).filter((id) => earlier?.includes(id) ?? true);
    if (earlier.length === 0) return true;
    if (performance.now() > giveUpAtMs) return false;
    await sleep(POLL_MS);
  }
}
