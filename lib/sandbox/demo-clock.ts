import { AppError } from '@/lib/domain/errors';
import { formatMonth } from '@/lib/domain/format';
import { DAY_MS, HOUR_MS, MINUTE_MS, oldestOpenMonth } from '@/lib/domain/time';
import { getSubscription } from '@/lib/services/billing/subscription/get-subscription';
import type { Context } from '@/lib/services/context';
import { moveClock, nextMonthClose } from './move-clock';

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
  const { subscribed, period } = await getSubscription(ctx, organizationId);
  const pastDraftHour = after(period.end, HOUR_MS + MINUTE_MS);
  return [
    { step: 'day', label: 'One day', to: after(now, DAY_MS) },
    { step: 'renewal', label: 'To the next renewal', to: subscribed ? pastDraftHour : null },
    {
      step: 'month_close',
      label: `Past the close of ${formatMonth(oldestOpenMonth(now))}`,
      to: after(nextMonthClose(now), MINUTE_MS),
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
