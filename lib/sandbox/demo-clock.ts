import { AppError } from '@/lib/domain/errors';
import { closedThrough, closesAt, formatPeriod } from '@/lib/domain/periods/period';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '@/lib/domain/time';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import type { Context } from '@/lib/services/context';
import { readTimeline } from '@/lib/services/metering/periods/read-periods';
import { moveClock } from './move-clock';

export const CLOCK_STEPS = ['day', 'renewal', 'month_close'] as const;

export interface ClockStep {
  step: (typeof CLOCK_STEPS)[number];
  label: string;
  /** Null when the organization has no subscription to renew. */
  to: Date | null;
}

/** The moves that a visitor is offered. Each lands just after what it is meant to show. */
export async function listClockSteps(ctx: Context, organizationId: string): Promise<ClockStep[]> {
  const now = ctx.clock.now();
  const after = (instant: Date, ms: number): Date => new Date(instant.getTime() + ms);
  const { subscribed, span } = await getSubscription(ctx, organizationId);
  const oldestOpen = (await readTimeline(ctx.db, organizationId)).at(closedThrough(now));
  const pastDraftHour = after(span.end, HOUR_MS + MINUTE_MS);
  return [
    { step: 'day', label: 'One day', to: after(now, DAY_MS) },
    { step: 'renewal', label: 'To the next renewal', to: subscribed ? pastDraftHour : null },
    {
      step: 'month_close',
      label: `Past the close of ${formatPeriod(oldestOpen)}`,
      to: after(closesAt(oldestOpen), MINUTE_MS),
    },
  ];
}

export function takeClockStep(
  ctx: Context,
  organizationId: string,
  wanted: ClockStep['step'],
): Promise<void> {
  return moveClock(ctx, async () => {
    const to = (await listClockSteps(ctx, organizationId)).find(({ step }) => step === wanted)?.to;
    if (!to) throw new AppError('SUBSCRIPTION_CONFLICT', 'There is no subscription to renew.');
    return to;
  });
}
