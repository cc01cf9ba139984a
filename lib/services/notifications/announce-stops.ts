import { paymentStopOf, type PaymentStop } from '@/lib/domain/metering/stops';
import { publishNotice } from '@/lib/services/accounts/notices/publish-notice';
import type { Context } from '@/lib/services/context';
import { lockOrganization } from '@/lib/services/accounts/organizations/lock-organization';
import { readBook } from '@/lib/services/metering/read-book';

/** A suspension begins when its date comes, with no change that could announce it. */
export async function announceDueSuspensions(ctx: Context, stopping?: AbortSignal): Promise<void> {
  const due = await ctx.db.$queryRaw<{ id: string }[]>`
    SELECT id FROM organizations WHERE suspended_at <= ${ctx.clock.now()} AND deleted_at IS NULL
      AND NOT EXISTS (SELECT FROM announced_stops WHERE organization_id = id AND stop = 'suspended')`;
  for (const { id } of due) if (!stopping?.aborted) await announceStop(ctx, id);
}

/** Tells the customer once whenever what an unpaid invoice stops differs from what they last heard. */
export function announceStop(ctx: Context, organizationId: string): Promise<void> {
  return ctx.db.$transaction(async (tx) => {
    await lockOrganization(tx, organizationId);
    const stop = paymentStopOf(await readBook(ctx, organizationId, tx));
    const told = await tx.announcedStop.findFirst({ where: { organizationId } });
    const previous = (told?.stop ?? null) as PaymentStop | null;
    if (stop === previous) return;
    await tx.announcedStop.deleteMany({ where: { organizationId } });
    if (stop) await tx.announcedStop.create({ data: { organizationId, stop } });
    await publishNotice(ctx, tx, {
      type: 'service_changed',
      organizationId,
      data: { stop, previous },
    });
  });
}
