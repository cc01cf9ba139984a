import type { Alert } from '@/lib/domain/alerts';
import type { Transaction } from '@/lib/infra/database/types';
import { newId } from '@/lib/infra/ids';
import type { Context } from '@/lib/services/context';
import { publishNotice } from '@/lib/services/accounts/notices/publish-notice';

/** Stores and announces alerts, in the transaction that raised them, under the organization's lock. */
export async function recordAlerts(
  ctx: Context,
  tx: Transaction,
  alerts: (Alert & { organizationId: string })[],
): Promise<void> {
  if (alerts.length === 0) return;
  const createdAt = ctx.clock.now();
  const data = alerts.map((alert) => ({ ...alert, id: newId('alert'), createdAt }));
  await tx.alert.createMany({ data });
  for (const { id, organizationId } of data) {
    await publishNotice(ctx, tx, { type: 'alert_raised', organizationId, data: { alert_id: id } });
  }
}
