import { AppError, notFound } from '@/lib/domain/errors';
import { DAY_MS } from '@/lib/domain/time';
import type { StripeEvent } from '@/lib/infra/database/types';
import { redactSecrets } from '@/lib/infra/log';
import type { Context } from '@/lib/services/context';
import { sync } from './sync-organization';
import { takeTurn } from './turn';

const KEPT_FOR_MS = 30 * DAY_MS;
const MAX_ERROR_LENGTH = 500;

/** Syncs the event's customer, unless a sync has done so since it arrived. Records a failure. */
export async function processStripeEvent(
  ctx: Context,
  organizationId: string,
  id: string,
  stripeInvoiceId: string | null = null,
): Promise<void> {
  const where = { organizationId, id, processedAt: null };
  try {
    await takeTurn(ctx, { type: 'stripe' }, organizationId, async (turn) => {
      if (!(await ctx.db.stripeEvent.findFirst({ where }))) return;
      // Month close causes two events for each invoice, after it has stored the invoice as paid.
      const known =
        stripeInvoiceId &&
        (await ctx.db.invoice.count({
          where: { organizationId, stripeInvoiceId, kind: 'usage', status: 'paid' },
        }));
      if (!known) await sync(turn);
      else await ctx.db.stripeEvent.updateMany({ where, data: { processedAt: ctx.clock.now() } });
    });
  } catch (error) {
    const data = { failures: { increment: 1 }, lastError: describe(error) };
    await ctx.db.stripeEvent.updateMany({ where, data }).catch((err: unknown) => {
      ctx.log.warn({ err, event: id }, "A Stripe event's failure was not recorded.");
    });
    throw error;
  }
}

function describe(error: unknown): string {
  const cause = error instanceof AppError ? (error.cause ?? error) : error;
  const text = cause instanceof Error ? cause.message : String(cause);
  return redactSecrets(text.trim()).slice(0, MAX_ERROR_LENGTH).toWellFormed();
}

/** Those that failed, and that no later sync has made up for. */
export const FAILED_EVENTS = { processedAt: null, failures: { gt: 0 } };

/** Newest first. */
export function listFailedStripeEvents(ctx: Context, pageSize = 100): Promise<StripeEvent[]> {
  return ctx.db.stripeEvent.findMany({
    where: FAILED_EVENTS,
    orderBy: { receivedAt: 'desc' },
    take: pageSize,
  });
}

export async function retryStripeEvent(
  ctx: Context,
  organizationId: string,
  id: string,
): Promise<void> {
  if (!(await ctx.db.stripeEvent.count({ where: { organizationId, id } }))) {
    throw notFound('Stripe event');
  }
  await processStripeEvent(ctx, organizationId, id);
}

/** A repeat after that would only cause one more sync. */
export async function forgetOldStripeEvents(ctx: Context): Promise<void> {
  const lt = new Date(ctx.clock.now().getTime() - KEPT_FOR_MS);
  await ctx.db.stripeEvent.deleteMany({ where: { processedAt: { lt } } });
}
