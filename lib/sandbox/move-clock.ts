import { setTimeout as sleep } from 'node:timers/promises';
import { invalidField } from '@/lib/domain/errors';
import { closedThrough, closesAt } from '@/lib/domain/periods/period';
import { addMonths, HOUR_MS, monthOf, monthSpan } from '@/lib/domain/time';
import type { Context } from '@/lib/services/context';
import { findNextOpenEnd } from '@/lib/services/metering/periods/read-periods';
import { CLOCK_POLL_MS, type SandboxClock } from './clock';
import { withSandboxLock } from './lock';
import { settleSandbox, settleStripe } from './settle';
import { stripeSimulator } from './stripe/simulator';
import { withWorker } from './worker';

const MAX_MOVE_YEARS = 5;
/** A running clock moves on between a caller's reading of it and their request. */
const SLACK_MS = 5000;

/** When the oldest calendar month that still takes usage is finalized. */
export function nextMonthClose(now: Date): Date {
  return closesAt(monthSpan(monthOf(closedThrough(now))));
}

/**
 * Moves forward to `target`, stopping wherever something falls due, so that
 * renewals, retries and month closes happen in the order in which they would have.
 */
export async function stepClock(ctx: Context, target: Date, frozen: boolean): Promise<void> {
  const clock = ctx.clock as SandboxClock;
  await settleStripe(ctx);
  for (;;) {
    const now = clock.now();
    const end = await findNextOpenEnd(ctx, closedThrough(now));
    const close = new Date(
      Math.min(Number(nextMonthClose(now)), end ? Number(closesAt({ end })) : Infinity),
    );
    const monthEnd = monthSpan(monthOf(now)).end;
    const stripeDue = (await stripeSimulator(ctx).nextDue()) ?? target;
    // The simulator keeps exact time by itself, so one stop can serve all customers due in an hour.
    const stripeStop = Math.ceil(stripeDue.getTime() / HOUR_MS) * HOUR_MS;
    const stop = Math.min(...[close, monthEnd, stripeStop, target].map(Number));
    if (stop >= target.getTime()) break;
    await clock.set(new Date(Math.max(stop, now.getTime())), true);
    await (stop === close.getTime() ? settleSandbox(ctx) : settleStripe(ctx));
  }
  await clock.set(new Date(Math.max(target.getTime(), clock.now().getTime())), frozen);
  await settleSandbox(ctx);
}

/** One move at a time across instances, each of which has seen it by the time that this returns. */
export function moveClock(
  ctx: Context,
  targetFrom: (now: Date) => Date | Promise<Date>,
  frozen?: boolean,
): Promise<void> {
  const clock = ctx.clock as SandboxClock;
  const move = async (): Promise<void> => {
    await clock.refresh();
    const now = clock.now();
    const target = await targetFrom(now);
    if (target.getTime() < now.getTime() - (clock.isFrozen() ? 0 : SLACK_MS)) {
      throw invalidField('now', `the clock only moves forward, and reads ${now.toISOString()}`);
    }
    if (monthOf(target) > addMonths(monthOf(now), 12 * MAX_MOVE_YEARS)) {
      throw invalidField('now', `one move may span at most ${MAX_MOVE_YEARS} years`);
    }
    const endsFrozen = frozen ?? clock.isFrozen();
    await stepClock(ctx, target, endsFrozen).catch(async (error: unknown) => {
      // Each stop on the way freezes the clock, and a failure must not leave it so.
      await clock.set(clock.now(), endsFrozen);
      throw error;
    });
    await sleep(CLOCK_POLL_MS * 1.5);
  };
  return withWorker(ctx, () => withSandboxLock(ctx, 'clock', move));
}
